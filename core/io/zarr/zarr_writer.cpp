#include "core/io/arrays/array_layout.hpp"
#include "core/io/arrays/codecs.hpp"
#include "core/io/files/json_text.hpp"
#include "core/io/zarr/zarr.hpp"
#include "core/system/staged_path.hpp"

namespace tarn {
namespace {

class OmeZarrWriter : public ArrayWriter {
public:
    explicit OmeZarrWriter(WriteRequest request)
        : request_(std::move(request)), chunk_(chunkToWrite(request_.info.grid.extent)) {}

    void write(const Box& box, const Volume& voxels) override {
        forEachChunkOf(box, voxels, chunk_, true, [this](const Box& part, const Volume& values) {
            if (std::ranges::any_of(values.bytes(), [](std::byte byte) { return byte != std::byte{}; })) {
                std::filesystem::path file = request_.target / (hasChannels() ? "0/0" : "0");
                for (const std::size_t axis : {2, 1, 0}) {
                    file /= std::to_string(part.lower[axis] / chunk_[axis]);
                }
                writeStaged(file, packWithZstd(values.bytes()));
            }
        });
    }

    void finish() override {
        const ArrayInfo& info = request_.info;
        const Extent& extent = info.grid.extent;
        const auto put = [this](const char* name, const Json& content) {
            writeStaged(request_.target / name,
                        std::as_bytes(
                            std::span<const char>(content.dump(2, ' ', false, Json::error_handler_t::replace) + '\n')));
        };
        put("0/.zarray", {{"zarr_format", 2},
                          {"shape", byAxis(info.frames, Index3{extent[0], extent[1], extent[2]})},
                          {"chunks", byAxis(info.frames, chunk_)},
                          {"dtype", numPyCodeOf(info.type)},
                          {"compressor", {{"id", "zstd"}, {"level", 1}}},
                          {"fill_value", 0},
                          {"order", "C"},
                          {"filters", nullptr},
                          {"dimension_separator", "/"}});
        put(".zattrs", attributes());
        put(".zgroup", {{"zarr_format", 2}});
    }

private:
    using Json = nlohmann::json;

    [[nodiscard]] bool hasChannels() const { return request_.info.frames > 1; }

    template <class Triple>
    [[nodiscard]] Json byAxis(const Json& ofChannels, const Triple& values) const {
        return hasChannels() ? Json::array({ofChannels, values[2], values[1], values[0]})
                             : Json::array({values[2], values[1], values[0]});
    }

    [[nodiscard]] Json attributes() const {
        const Grid& grid = request_.info.grid;
        std::array<Json, 3> axes;
        for (std::size_t axis = 0; axis < 3; ++axis) {
            axes[axis] = {{"name", std::string(1, "xyz"[axis])}, {"type", "space"}};
            if (grid.hasVoxelSize()) {
                axes[axis]["unit"] = "millimeter";
            }
        }
        const Json ofFrames = request_.frameSeconds != 1 ? Json{{"name", "t"}, {"type", "time"}, {"unit", "second"}}
                                                         : Json{{"name", "c"}, {"type", "channel"}};
        const Json placement{{{"type", "scale"}, {"scale", byAxis(request_.frameSeconds, grid.spacing)}},
                             {{"type", "translation"}, {"translation", byAxis(0.0, grid.origin)}}};
        const Json image{{"version", "0.4"},
                         {"axes", byAxis(ofFrames, axes)},
                         {"datasets", Json::array({{{"path", "0"}, {"coordinateTransformations", placement}}})}};
        Json all{{"multiscales", Json::array({image})}};
        if (request_.isLabels) {
            Json& labels = all["image-label"] = {{"version", "0.4"}};
            for (const auto& [label, style] : request_.styles) {
                labels["colors"].push_back(
                    {{"label-value", label}, {"rgba", {style.colour.red, style.colour.green, style.colour.blue, 255}}});
                labels["properties"].push_back({{"label-value", label}, {"name", style.name}});
            }
        }
        return all;
    }

    WriteRequest request_;
    Index3 chunk_;
};

} // namespace

std::unique_ptr<ArrayWriter> createOmeZarr(const WriteRequest& request) {
    return std::make_unique<OmeZarrWriter>(request);
}

} // namespace tarn
