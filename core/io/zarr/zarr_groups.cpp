#include "core/io/files/json_text.hpp"
#include "core/io/files/text_table.hpp"
#include "core/io/zarr/zarr_metadata.hpp"
#include "core/volume/text.hpp"

namespace tarn {
namespace {

using nlohmann::json;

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

ZarrLocation scaleOf(const std::filesystem::path& folder, const json& image, const json& dataset) {
    ZarrLocation location{folder / dataset.at("path").get<std::string>()};
    const json axes = image.value("axes", json::array());
    const auto isInSpace = [](const json& axis) { // Before version 0.4, an axis is just its name.
        const json name = axis.is_object() ? axis.value("name", json()) : axis;
        return axis.contains("type") ? axis["type"] == "space" : name != "c" && name != "t";
    };
    location.spaceAxes = std::count_if(axes.begin(), axes.end(), isInSpace) == 2 ? 2 : 3;
    for (std::size_t axis = 0; axis < std::min(location.spaceAxes, axes.size()); ++axis) {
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

/// Those of an OME-Zarr image, finest first. None for any other folder.
std::vector<ZarrLocation> scalesIn(const std::filesystem::path& folder) {
    const std::filesystem::path file =
        folder / (std::filesystem::exists(folder / "zarr.json") ? "zarr.json" : ".zattrs");
    std::vector<ZarrLocation> scales;
    if (std::filesystem::exists(file)) {
        withJsonFile(file, [&](const json& node) {
            const json own = node.value("attributes", node);
            const json ome = own.value("ome", own);
            const json images = ome.value("multiscales", json());
            for (const json& dataset : images.empty() ? json() : images.at(0).at("datasets")) {
                scales.emplace_back(scaleOf(folder, images[0], dataset)).isLabels = ome.contains("image-label");
            }
        });
    }
    return scales;
}

void findImages(const std::filesystem::path& folder, int depth, std::vector<ZarrLocation>& found) {
    const auto description = zarrDescription(folder);
    if (!description || depth > 8) {
        return;
    }
    if (isZarrArray(*description)) {
        const auto siblings = scalesIn(folder / "..");
        const auto own = std::ranges::find_if(siblings, [&](const ZarrLocation& scale) {
            std::error_code ignored;
            return std::filesystem::equivalent(scale.array, folder, ignored);
        });
        found.emplace_back(own != siblings.end() ? *own : ZarrLocation()).array = folder;
    } else if (const auto scales = scalesIn(folder); !scales.empty()) {
        found.push_back(scales.front());
    } else {
        for (const auto& entry : std::filesystem::directory_iterator(folder)) {
            findImages(entry, depth + 1, found);
        }
    }
}

} // namespace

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
                                  : "its arrays are " + listed(names) + "; name one as FOLDER" + names.front());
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
