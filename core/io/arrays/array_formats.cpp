#include "core/io/arrays/array_formats.hpp"

#include "core/arrays/tiling.hpp"

namespace tarn {

Scan readWhole(const OpenArray& array, Progress& progress) {
    Scan scan{readInParallel(*array.voxels, Box::of(array.voxels->extent()), progress), array.provenance,
              array.notices};
    for (const auto& [label, style] : std::exchange(scan.provenance.styles, {})) {
        scan.segments.push_back({0, label, style});
    }
    return scan;
}

std::optional<std::string> otherContentOfFolder(const std::filesystem::path& folder, const std::string& /*dataset*/) {
    for (const auto& entry : std::filesystem::directory_iterator(folder)) {
        std::string name = entry.path().filename();
        const bool isScale = name == "0" && !std::filesystem::exists(entry.path() / ".zgroup");
        if (!isScale && name != "info" && name != ".zattrs" && name != ".zgroup") {
            return name;
        }
    }
    return std::nullopt;
}

void forEachChunkOf(const Box& box, const Volume& voxels, const Index3& chunk, bool padded,
                    const std::function<void(const Box&, const Volume&)>& write) {
    const Tiling chunks(box.extent(), chunk);
    for (std::size_t number = 0; number < chunks.count(); ++number) {
        Box part = chunks.box(number).shifted(box.lower);
        part.upper = padded ? part.lower + chunk : part.upper;
        Volume values({part.extent()}, voxels.type(), voxels.frameCount());
        StridedBlock::of(voxels, box).copyInto(values, part);
        write(part, values);
    }
}

Index3 chunkToWrite(const Extent& extent) {
    constexpr int kLast = ArrayWriter::kChunkEdge - 1;
    return extent.clamp({kLast, kLast, kLast}) + Index3{1, 1, 1};
}

} // namespace tarn
