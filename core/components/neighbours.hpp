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
    for (int i = 12; i >= 0; --i) {
        const Index3 step{i % 3 - 1, i / 3 % 3 - 1, i / 9 - 1};
        if (axesMoved(step) <= reachOf(connectivity) &&
            extent.contains({std::abs(step[0]), std::abs(step[1]), std::abs(step[2])})) {
            neighbours.push_back({step, extent.offset({-step[0], -step[1], -step[2]})});
        }
    }
    std::stable_sort(neighbours.begin(), neighbours.end(),
                     [](const auto& a, const auto& b) { return axesMoved(a.step) < axesMoved(b.step); });
    return neighbours;
}

} // namespace tarn
