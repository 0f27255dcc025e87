#include "core/arrays/tiling.hpp"
#include "core/io/array_layout.hpp"
#include "core/io/arrays/array_formats.hpp"
#include "core/io/arrays/codecs.hpp"
#include "core/io/json_text.hpp"
#include "core/io/raw_file.hpp"
#include "core/io/staged_path.hpp"
#include "core/io/text_table.hpp"

namespace tarn {
namespace {

constexpr double kNanometresInAMillimetre = 1e6;

std::string chunkName(const Box& box) {
    std::string name;
    for (std::size_t axis = 0; axis < 3; ++axis) {
        name += (axis > 0 ? "_" : "") + std::to_string(box.lower[axis]) + '-' + std::to_string(box.upper[axis]);
    }
    return name;
}

class PrecomputedArray : public ArraySource {
public:
    PrecomputedArray(std::filesystem::path scale, const Index3& offset, const ArrayInfo& info)
        : ArraySource(info), scale_(std::move(scale)), offset_(offset), chunks_(extent(), info.chunk) {}

    [[nodiscard]] Volume read(const Box& box) const override {
        Volume result = blank(box);
        for (const std::size_t number : chunks_.touching(box)) {
            const Box part = chunks_.box(number);
            std::filesystem::path path = scale_ / chunkName(part.shifted(offset_));
            std::vector<Codec> codecs;
            if (!std::filesystem::exists(path)) {
                path += ".gz"; // As CloudVolume stores them.
                codecs = {Codec::Gzip};
            }
            if (std::filesystem::exists(path)) {
                const RawFile file(path);
                const auto bytes = concerning(path, [&] {
                    return decodeChunk(file.read(0, file.size()), codecs, part.voxelCount() * info().bytesPerVoxel());
                });
                StridedBlock{bytes,
                             part,
                             {1, part.extent().stride(1), part.extent().stride(2), part.voxelCount()},
                             0,
                             info().frames}
                    .copyInto(result, box);
            }
        }
        return result;
    }

private:
    std::filesystem::path scale_;
    Index3 offset_;
    Tiling chunks_;
};

class PrecomputedWriter : public ArrayWriter {
public:
    explicit PrecomputedWriter(WriteRequest request)
        : request_(std::move(request)), chunk_(chunkToWrite(request_.info.grid.extent)) {
        if (request_.info.type == VoxelType::Int64 || request_.info.type == VoxelType::Float64) {
            throw Error("Neuroglancer's format cannot hold values of type " + std::string(nameOf(request_.info.type)));
        }
    }

    void write(const Box& box, const Volume& voxels) override {
        forEachChunkOf(box, voxels, chunk_, false, [this](const Box& part, const Volume& values) {
            writeStaged(request_.target / "0" / chunkName(part), values.bytes());
        });
    }

    void finish() override {
        using nlohmann::json;
        const ArrayInfo& info = request_.info;
        const Extent& extent = info.grid.extent;
        const json scale{
            {"key", "0"},
            {"size", {extent[0], extent[1], extent[2]}},
            {"voxel_offset", {0, 0, 0}},
            {"chunk_sizes", json::array({chunk_})},
            {"resolution", (info.grid.assumed ? Vec3(1, 1, 1) : info.grid.spacing * kNanometresInAMillimetre).values},
            {"encoding", "raw"}};
        const json content{{"@type", "neuroglancer_multiscale_volume"},
                           {"type", request_.isLabels ? "segmentation" : "image"},
                           {"data_type", nameOf(info.type)},
                           {"num_channels", info.frames},
                           {"scales", json::array({scale})}};
        writeStaged(request_.target / "info", std::as_bytes(std::span<const char>(content.dump(2) + '\n')));
    }

private:
    WriteRequest request_;
    Index3 chunk_;
};

} // namespace

OpenArray openPrecomputed(const std::filesystem::path& folder) {
    return withJson(readText(folder / "info"), "its info file is damaged", [&](const nlohmann::json& content) {
        const nlohmann::json& scale = content.at("scales").at(0);
        if (scale.at("encoding") != "raw" || !scale.value("sharding", nlohmann::json()).is_null()) {
            throw Error("it uses " +
                        (scale.at("encoding") != "raw"
                             ? "the encoding " + singleLine(scale.at("encoding").get<std::string>())
                             : "sharding") +
                        ", and only plain raw chunks can be read");
        }
        const auto channels = wholeOf<std::uint16_t>(content.at("num_channels"));
        const auto zyx = [&](const nlohmann::json& xyz) {
            return std::vector<std::uint64_t>{channels, wholeOf<unsigned>(xyz.at(2)), wholeOf<unsigned>(xyz.at(1)),
                                              wholeOf<unsigned>(xyz.at(0))};
        };
        ArrayInfo info = ArrayLayout(zyx(scale.at("size")))
                             .info(StoredType::named(content.at("data_type").get<std::string>()).voxels,
                                   zyx(scale.at("chunk_sizes").at(0)));
        const auto offset = scale.value("voxel_offset", Index3{});
        const auto [x, y, z] = scale.at("resolution").get<std::array<double, 3>>();
        if (const Vec3 spacing = Vec3(x, y, z) * (1 / kNanometresInAMillimetre);
            Vec3(x, y, z) != Vec3(1, 1, 1)) { // That stands for no size.
            info.grid =
                Grid::fromSteps(info.grid.extent, {{{spacing[0], 0, 0}, {0, spacing[1], 0}, {0, 0, spacing[2]}}},
                                scaled(centreOf(offset), spacing));
        }
        return OpenArray{
            std::make_shared<const PrecomputedArray>(folder / scale.at("key").get<std::string>(), offset, info),
            {.format = "Neuroglancer precomputed"}};
    });
}

std::unique_ptr<ArrayWriter> createPrecomputed(const WriteRequest& request) {
    return std::make_unique<PrecomputedWriter>(request);
}

} // namespace tarn
