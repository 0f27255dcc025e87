#include "core/measure/object_measures.hpp"

#include <numbers>

namespace tarn {
namespace {

std::vector<Index3> offsetsInMillilitre(const Grid& grid) {
    const double radius = 10 * std::cbrt(3 / (4 * std::numbers::pi));
    Index3 reach{};
    for (std::size_t axis = 0; axis < 3; ++axis) {
        reach[axis] = static_cast<int>(std::min<double>(radius / grid.spacing[axis] + 1, grid.extent[axis] - 1));
    }
    std::vector<Index3> offsets;
    Box{Index3{} - reach, reach + Index3{1, 1, 1}}.forEach([&](const Index3& offset) {
        if (length(grid.toPatient(centreOf(offset)) - grid.origin) <= radius) {
            offsets.push_back(offset);
        }
    });
    return offsets;
}

} // namespace

std::optional<double> intensityPeak(const LabelMap& shape, const Volume& image) {
    const Extent& extent = image.extent();
    const std::vector<Index3> ball = offsetsInMillilitre(image.grid());
    std::optional<double> peak;
    image.visit([&](auto voxels) {
        const auto meanAround = [&](const Index3& centre) {
            double sum = 0;
            double count = 0;
            for (const Index3& offset : ball) {
                if (const Index3 voxel = centre + offset;
                    extent.contains(voxel) && isFinite(voxels[extent.offset(voxel)])) {
                    sum += static_cast<double>(voxels[extent.offset(voxel)]);
                    ++count;
                }
            }
            return count > 0 ? std::optional(sum / count) : std::nullopt;
        };
        shape.forEachRun([&](const LabelMap::Run& run) {
            for (std::size_t voxel = run.begin; voxel < run.end; ++voxel) {
                peak = std::max(peak, meanAround(extent.index(voxel)));
            }
        });
    });
    return peak;
}

std::vector<ObjectMeasures> measureObjects(const Layers& layers, const Grid& grid, const std::optional<Volume>& image,
                                           bool withPeak, const Progress& progress) {
    std::vector<ObjectMeasures> objects;
    for (const LabelMap& layer : layers) {
        const auto diameters = measureDiameters(layer, grid, progress);
        const auto meshes = measureMeshes(layer, grid, progress);
        for (const LabelStatistics& row : measureLabels(layer, grid, image)) {
            progress.throwIfCancelled();
            objects.push_back({row, diameters.at(row.label), meshes.at(row.label),
                               withPeak && image ? intensityPeak(layer.only(row.label), *image) : std::nullopt});
        }
    }
    std::ranges::sort(objects, {}, [](const ObjectMeasures& object) { return object.statistics.label; });
    return objects;
}

} // namespace tarn
