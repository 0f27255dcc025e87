#include "core/operators/surface_distances.hpp"

#include "core/operators/distance.hpp"
#include "core/volume/crop.hpp"

namespace tarn {
namespace {

LabelMap surfaceVoxelsOf(const LabelMap& shape) {
    const Extent& extent = shape.extent();
    return shape.where([&](std::size_t offset) {
        const Index3 voxel = extent.index(offset);
        for (std::size_t side = 0; side < 6; ++side) {
            const Index3 next = voxel + stepOfSide(side);
            if (!extent.contains(next) || shape.at(next) == 0) {
                return true;
            }
        }
        return false;
    });
}

/// Interpolated between the two nearest ranks.
double percentile95Of(std::vector<float>& values) {
    std::ranges::sort(values);
    const double rank = 0.95 * static_cast<double>(values.size() - 1);
    const auto below = static_cast<std::size_t>(rank);
    return std::lerp(double{values[below]}, double{values[std::min(below + 1, values.size() - 1)]},
                     rank - static_cast<double>(below));
}

} // namespace

SurfaceDistances compareSurfaces(const LabelMap& shape, const LabelMap& reference, const Grid& grid,
                                 double toleranceMillimetres, Progress& progress) {
    const LabelMap either = shape.under(reference);
    const Box box = either.painted(either, 1).bounds().at(1);
    const std::array surfaces{surfaceVoxelsOf(cropped(shape, box)), surfaceVoxelsOf(cropped(reference, box))};
    MemoryMeter meter;
    SurfaceDistances result;
    double close = 0;
    for (std::size_t from = 0; from < 2; ++from) {
        const Volume distances = distanceTo(surfaces[1 - from], grid.part(box), Metric::Exact, {meter, progress});
        std::vector<float> found;
        surfaces[from].forEachRun([&](const LabelMap::Run& run) {
            std::ranges::copy(distances.voxels<float>().subspan(run.begin, run.end - run.begin),
                              std::back_inserter(found));
        });
        // Distances are floats, and one of exactly the tolerance counts.
        close += static_cast<double>(
            std::ranges::count_if(found, [&](float each) { return each <= toleranceMillimetres * (1 + 1e-6); }));
        result.hausdorff95 = std::max(result.hausdorff95, percentile95Of(found));
    }
    result.surfaceDice = close / static_cast<double>(surfaces[0].labelledVoxels() + surfaces[1].labelledVoxels());
    return result;
}

} // namespace tarn
