#include "core/volume/crop.hpp"

namespace tarn {
namespace {

/// Calls `copy(offset in the part, offset in the whole, length)`, in bytes, for each row of the box.
template <class Copy>
void forEachBoxRow(const Box& box, const Extent& whole, VoxelType type, const Copy& copy) {
    const Extent part = box.extent();
    const std::size_t width = bytesPerVoxel(type);
    for (std::size_t first = 0; first < part.voxelCount(); first += part[0]) {
        copy(first * width, whole.offset(part.index(first) + box.lower) * width, part[0] * width);
    }
}

} // namespace

Volume cropped(const Volume& volume, const Box& box) {
    if (box == Box::of(volume.extent())) {
        return volume;
    }
    Volume part(volume.grid().part(box), volume.type());
    forEachBoxRow(box, volume.extent(), volume.type(),
                  [&](std::size_t inPart, std::size_t inWhole, std::size_t length) {
                      std::copy_n(&volume.bytes()[inWhole], length, &part.writableBytes()[inPart]);
                  });
    return part;
}

LabelMap cropped(const LabelMap& labels, const Box& box) {
    const Extent& whole = labels.extent();
    if (box == Box::of(whole)) {
        return labels;
    }
    const Extent part = box.extent();
    std::vector<LabelMap::Run> runs;
    labels.within(LabelMap::fromBox(whole, box, 1))
        .forEachRowRun(0, whole.voxelCount(), [&](const Index3& first, int length, Label label) {
            const std::size_t begin = part.offset(first - box.lower);
            runs.push_back({begin, begin + length, label});
        });
    return LabelMap::fromRuns(part, runs);
}

Volume uncropped(const Volume& part, const Box& box, const Grid& whole) {
    if (box == Box::of(whole.extent)) {
        return part;
    }
    Volume volume(whole, part.type());
    forEachBoxRow(box, whole.extent, part.type(), [&](std::size_t inPart, std::size_t inWhole, std::size_t length) {
        std::copy_n(&part.bytes()[inPart], length, &volume.writableBytes()[inWhole]);
    });
    return volume;
}

LabelMap uncropped(const LabelMap& part, const Box& box, const Extent& whole) {
    if (box == Box::of(whole)) {
        return part;
    }
    std::vector<LabelMap::Run> runs;
    part.forEachRowRun(0, part.extent().voxelCount(), [&](const Index3& first, int length, Label label) {
        const std::size_t begin = whole.offset(first + box.lower);
        runs.push_back({begin, begin + length, label});
    });
    return LabelMap::fromRuns(whole, runs);
}

} // namespace tarn
