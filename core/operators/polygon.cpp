#include "core/operators/polygon.hpp"

#include <cmath>

namespace tarn {
namespace {

/// The stretches of the line at height `y` that are inside the outline or on it.
std::vector<std::pair<double, double>> stretchesAt(double y, const Slice& slice, std::span<const Vec3> corners) {
    std::vector<std::pair<double, double>> stretches;
    std::vector<std::pair<double, int>> crossings;
    for (std::size_t i = 0; i < corners.size(); ++i) {
        const Vec3& next = corners[(i + 1) % corners.size()];
        const double x0 = corners[i][slice.across()];
        const double y0 = corners[i][slice.down()];
        const double x1 = next[slice.across()];
        const double y1 = next[slice.down()];
        if (y0 == y) {
            stretches.emplace_back(std::minmax(x0, y1 == y ? x1 : x0));
        }
        if ((y0 <= y) != (y1 <= y)) {
            crossings.emplace_back(std::lerp(x0, x1, (y - y0) / (y1 - y0)), y1 > y0 ? 1 : -1);
        }
    }
    std::sort(crossings.begin(), crossings.end());
    int winding = 0;
    for (std::size_t i = 0; i < crossings.size(); ++i) {
        winding += crossings[i].second;
        if (winding != 0) {
            stretches.emplace_back(crossings[i].first, crossings[i + 1].first);
        }
    }
    std::sort(stretches.begin(), stretches.end());
    return stretches;
}

} // namespace

LabelMap filledPolygon(const Extent& extent, const Slice& slice, std::span<const Vec3> corners) {
    std::vector<LabelMap::Run> runs;
    Index3 voxel{};
    voxel[slice.axis] = slice.index;
    int& x = voxel[slice.across()];
    int& y = voxel[slice.down()];
    const double width = extent[slice.across()];
    for (y = 0; y < extent[slice.down()]; ++y) {
        x = 0;
        for (const auto& [from, to] : stretchesAt(y, slice, corners)) {
            for (x = std::max(x, static_cast<int>(std::clamp(std::ceil(from), 0.0, width))); x <= to && x < width;
                 ++x) {
                runs.push_back({extent.offset(voxel), extent.offset(voxel) + 1, 1});
            }
        }
    }
    return LabelMap::fromRuns(extent, runs);
}

} // namespace tarn
