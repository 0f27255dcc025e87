#include "core/io/arrays/zarr_metadata.hpp"

#include "core/io/json_text.hpp"
#include "core/io/text_table.hpp"
#include "core/volume/resample.hpp"

#include <cstring>
#include <numeric>

namespace tarn {
namespace {

using nlohmann::json;

constexpr auto kDamagedZarr = "its Zarr metadata is damaged";

void requireSoundZarr(bool condition) {
    if (!condition) {
        throw Error(kDamagedZarr);
    }
}

std::vector<std::uint64_t> lengthsOf(const json& list) {
    std::vector<std::uint64_t> lengths;
    std::ranges::transform(list, std::back_inserter(lengths), wholeOf<int>);
    return lengths;
}

std::vector<std::byte> fillOf(const json& value, VoxelType type) {
    return visitType(type, [&]<class T>(T fill) {
        if (value.is_string() && value.get<std::string>().starts_with("0x")) {
            const std::uint64_t bits = std::strtoull(value.get<std::string>().c_str(), nullptr, 16);
            std::memcpy(&fill, &bits, sizeof(fill));
        } else if (value.is_string()) {
            requireSoundZarr(std::is_floating_point_v<T>);
            fill = toVoxelValue<T>(value == "NaN" ? NAN : std::copysign(INFINITY, value == "Infinity" ? 1 : -1));
        } else if (value.is_number_float()) {
            fill = toVoxelValue<T>(value.get<double>());
        } else if (!value.is_null()) {
            fill =
                value.is_boolean()
                    ? static_cast<T>(value.get<bool>())
                    : static_cast<T>(value.get<std::conditional_t<std::is_signed_v<T>, std::int64_t, std::uint64_t>>());
        }
        const auto bytes = std::as_bytes(std::span(&fill, 1));
        return std::vector(bytes.begin(), bytes.end());
    });
}

void readVersion2(const json& stored, ZarrMetadata& array) {
    array.chunk = lengthsOf(stored.at("chunks"));
    array.type =
        StoredType::ofNumPy(stored.at("dtype").is_string() ? stored.at("dtype").get<std::string>() : "structured");
    if (stored.at("order") == "F") {
        std::ranges::reverse(array.order);
    }
    for (const json& filter : stored.value("filters", json())) {
        array.codecs.push_back(codecNamed(filter.at("id").get<std::string>()));
    }
    if (!stored.at("compressor").is_null()) {
        array.codecs.push_back(codecNamed(stored.at("compressor").at("id").get<std::string>()));
    }
    array.separator = stored.value("dimension_separator", json()) == "/" ? '/' : '.';
}

void readCodecs(const json& codecs, ZarrMetadata& array);

void readShards(const json& settings, ZarrMetadata& array) {
    const auto inner = lengthsOf(settings.at("chunk_shape"));
    if (array.shards || !std::ranges::is_sorted(array.order)) {
        throw Error("it uses the codec sharding_indexed after another, which cannot be read");
    }
    requireSoundZarr(inner.size() == array.chunk.size());
    ZarrMetadata::Shards& shards = array.shards.emplace(ZarrMetadata::Shards{});
    for (std::size_t axis = 0; axis < inner.size(); ++axis) {
        requireSoundZarr(inner[axis] > 0 && array.chunk[axis] >= inner[axis] && array.chunk[axis] % inner[axis] == 0);
        shards.chunks.push_back(std::exchange(array.chunk[axis], inner[axis]) / inner[axis]);
    }
    shards.indexAtEnd = settings.value("index_location", "end") == "end";
    ZarrMetadata index;
    readCodecs(settings.at("index_codecs"), index);
    shards.indexHasChecksum = index.codecs == std::vector{Codec::Crc32c};
    requireSoundZarr((shards.indexHasChecksum || index.codecs.empty()) && !index.type.bigEndian);
    readCodecs(settings.at("codecs"), array);
}

void readCodecs(const json& codecs, ZarrMetadata& array) {
    for (const json& codec : codecs) {
        const auto name = (codec.is_string() ? codec : codec.at("name")).get<std::string>();
        const json settings = codec.is_string() ? json::object() : codec.value("configuration", json::object());
        if (name == "bytes") {
            array.type.bigEndian = settings.value("endian", "little") == "big";
        } else if (name == "transpose") {
            const auto before = array.order;
            const auto order = lengthsOf(settings.at("order"));
            requireSoundZarr(std::ranges::is_permutation(order, before));
            std::ranges::transform(order, array.order.begin(), [&](std::size_t axis) { return before[axis]; });
        } else if (name == "sharding_indexed") {
            if (&codec != &codecs.back()) {
                throw Error("it uses the codec sharding_indexed before another, which cannot be read");
            }
            readShards(settings, array);
        } else {
            array.codecs.push_back(codecNamed(name));
        }
    }
}

void readVersion3(const json& stored, ZarrMetadata& array) {
    if (stored.at("chunk_grid").at("name") != "regular" || !stored.value("storage_transformers", json()).empty()) {
        throw Error("it has an irregular chunk grid or a storage transformer, which cannot be read");
    }
    array.chunk = lengthsOf(stored.at("chunk_grid").at("configuration").at("chunk_shape"));
    array.type = StoredType::named(stored.at("data_type").is_string() ? stored.at("data_type").get<std::string>()
                                                                      : "structured");
    const json& keys = stored.at("chunk_key_encoding");
    const bool prefixed = keys.at("name") == "default";
    array.separator =
        keys.value("configuration", json::object()).value("separator", prefixed ? "/" : ".") == "/" ? '/' : '.';
    array.keyPrefix = prefixed ? std::string{'c', array.separator} : "";
    readCodecs(stored.at("codecs"), array);
}

template <class Use>
auto withJsonFile(const std::filesystem::path& file, const Use& use) {
    return concerning(file, [&] { return withJson(readText(file), kDamagedZarr, use); });
}

bool isZarrArray(const std::filesystem::path& description) {
    return description.filename() == ".zarray" ||
           (description.filename() == "zarr.json" &&
            withJsonFile(description, [](const json& node) { return node.at("node_type") == "array"; }));
}

/// 0 for what is no unit of length.
double millimetresIn(const std::string& unit) {
    const std::map<std::string, double> known{{"angstrom", 1e-7}, {"nanometer", 1e-6}, {"micrometer", 1e-3},
                                              {"millimeter", 1},  {"centimeter", 10},  {"meter", 1e3}};
    return known.contains(unit) ? known.at(unit) : 0;
}

ZarrLocation firstScale(const std::filesystem::path& folder, const json& image) {
    const json& dataset = image.at("datasets").at(0);
    ZarrLocation location{folder / dataset.at("path").get<std::string>()};
    const json axes = image.value("axes", json::array());
    for (std::size_t axis = 0; axis < std::min<std::size_t>(3, axes.size()); ++axis) {
        const std::size_t index = axes.size() - 1 - axis;
        const double unit = axes[index].is_object() ? millimetresIn(axes[index].value("unit", "")) : 0;
        double scale = 1;
        double shift = 0;
        for (const json* owner : {&dataset, &image}) {
            for (const json& step : owner->value("coordinateTransformations", json::array())) {
                const double factor = step.contains("scale") ? step["scale"].at(index).get<double>() : 1;
                scale *= factor;
                shift =
                    shift * factor + (step.contains("translation") ? step["translation"].at(index).get<double>() : 0);
            }
        }
        if (unit > 0) {
            requireSoundZarr(scale > 0 && std::isfinite(scale * unit) && std::isfinite(shift * unit));
            location.spacing = location.spacing.value_or(Vec3(1, 1, 1));
            (*location.spacing)[axis] = scale * unit;
            location.origin[axis] = shift * unit;
        }
    }
    return location;
}

void findImages(const std::filesystem::path& folder, int depth, std::vector<ZarrLocation>& found) {
    const auto description = zarrDescription(folder);
    if (!description || depth > 8) {
        return;
    }
    if (isZarrArray(*description)) {
        found.push_back({folder});
        return;
    }
    const std::filesystem::path attributes = description->filename() == "zarr.json" ? *description : folder / ".zattrs";
    const bool isImage = std::filesystem::exists(attributes) && withJsonFile(attributes, [&](const json& node) {
                             const json own = node.value("attributes", node);
                             const json scales = own.value("ome", own).value("multiscales", json());
                             if (!scales.empty()) {
                                 found.push_back(firstScale(folder, scales.at(0)));
                             }
                             return !scales.empty();
                         });
    for (const auto& entry :
         isImage ? std::filesystem::directory_iterator() : std::filesystem::directory_iterator(folder)) {
        findImages(entry, depth + 1, found);
    }
}

} // namespace

ZarrMetadata parseZarrMetadata(std::string_view text) {
    return withJson(text, kDamagedZarr, [](const json& stored) {
        ZarrMetadata array;
        array.shape = lengthsOf(stored.at("shape"));
        array.order.resize(array.shape.size());
        std::iota(array.order.begin(), array.order.end(), 0);
        stored.at("zarr_format") == 2 ? readVersion2(stored, array) : readVersion3(stored, array);
        array.fill = fillOf(stored.at("fill_value"), array.type.voxels);
        requireSoundZarr(array.chunk.size() == array.shape.size() && std::ranges::count(array.chunk, 0) == 0);
        if (std::ranges::count_if(array.codecs, [](Codec codec) { return codec != Codec::Crc32c; }) > 1) {
            throw Error("its chunks are compressed twice, which cannot be read");
        }
        const auto product = [](const auto& lengths) {
            return std::accumulate(lengths.begin(), lengths.end(), 1.0, std::multiplies());
        };
        if (product(array.chunk) > Extent::kMaxVoxels ||
            (array.shards && product(array.shards->chunks) > Extent::kMaxVoxels)) {
            throw Error("its chunks are over the limit of " + countText(Extent::kMaxVoxels) + " values");
        }
        return array;
    });
}

ZarrLocation locateZarrArray(const std::filesystem::path& folder) {
    std::vector<ZarrLocation> found;
    findImages(folder, 0, found);
    if (found.size() != 1) {
        std::vector<std::string> names;
        std::ranges::transform(found, std::back_inserter(names), [&](const ZarrLocation& each) {
            return '/' + each.array.lexically_relative(folder).string();
        });
        std::ranges::sort(names);
        throw Error(names.empty() ? "it holds no Zarr array"
                                  : "its arrays are " + listed(names) + "; name one as FOLDER:" + names.front());
    }
    return found.front();
}

std::optional<std::filesystem::path> zarrDescription(const std::filesystem::path& folder) {
    for (const char* const name : {"zarr.json", ".zarray", ".zgroup"}) {
        if (std::error_code ignored; std::filesystem::exists(folder / name, ignored)) {
            return folder / name;
        }
    }
    return std::nullopt;
}

} // namespace tarn
