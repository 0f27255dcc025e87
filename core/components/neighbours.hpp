#pragma once

#include "core/components/components.hpp"

#include <vector>

namespace tarn {

/// A neighbour that comes before its voxel in raster order.
struct EarlierNeighbour {
    Index3 step;
    std::size_t distance = 0;
};

[[nodiscard]] inline int axesMoved(const Index3& step) {
    return std::abs(step[0]) + std::abs(step[1]) + std::abs(step[2]);
}

/// Those that the extent has room for. Faces come first, starting with the voxel to the left, then edges, then corners.
[[nodiscard]] inline std::vector<EarlierNeighbour> earlierNeighbours(const Extent& extent, Connectivity connectivity) {
    std::vector<EarlierNeighbour> neighbours;
    const Adjacency all(extent, connectivity);
    for (const Index3& step : all.steps().subspan(all.steps().size() / 2)) {
        neighbours.push_back({Index3{} - step, extent.offset(step)});
    }
    std::stable_sort(neighbours.begin(), neighbours.end(),
                     [](const auto& a, const auto& b) { return axesMoved(a.step) < axesMoved(b.step); });
    return neighbours;
}

} // namespace tarn
