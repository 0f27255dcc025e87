#pragma once

#include "tests/support/volumes.hpp"

#include <queue>
#include <set>

namespace tarn::test {

struct PlainForest {
    Labels labels;
    std::vector<double> costs;
};

inline std::vector<std::size_t> plainNeighbours(const Extent& extent, std::size_t voxel) {
    std::vector<std::size_t> neighbours;
    for (std::size_t axis = 0; axis < 3; ++axis) {
        for (const int step : {1, -1}) {
            Index3 next = extent.index(voxel);
            next[axis] += step;
            if (extent.contains(next)) {
                neighbours.push_back(extent.offset(next));
            }
        }
    }
    return neighbours;
}

/// The watershed as section 3 of Felkel's paper states it, on a binary heap. NaN marks a voxel outside the graph.
inline PlainForest plainWatershed(const Extent& extent, const std::vector<double>& image, const Labels& markers,
                                  std::optional<Label> background = {}) {
    using Entry = std::tuple<double, std::size_t, std::size_t>; // Cost, time of arrival, voxel.
    std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue;
    std::size_t time = 0;
    PlainForest forest{Labels(image.size()), std::vector<double>(image.size(), INFINITY)};

    std::set<std::tuple<bool, Label, std::size_t>> seeds;
    for (std::size_t voxel = 0; voxel < image.size(); ++voxel) {
        if (markers[voxel] != 0 && std::isfinite(image[voxel])) {
            seeds.emplace(markers[voxel] == background, markers[voxel], voxel);
        }
    }
    for (const auto& [isBackground, label, voxel] : seeds) {
        forest.labels[voxel] = isBackground ? 0 : label;
        forest.costs[voxel] = 0;
        queue.emplace(0, time++, voxel);
    }
    while (!queue.empty()) {
        const auto [cost, arrival, voxel] = queue.top();
        queue.pop();
        for (const std::size_t next : plainNeighbours(extent, voxel)) {
            const double offer = std::max(cost, std::abs(image[voxel] - image[next]));
            if (cost == forest.costs[voxel] && std::isfinite(image[next]) && offer < forest.costs[next]) {
                forest.costs[next] = offer;
                forest.labels[next] = forest.labels[voxel];
                queue.emplace(offer, time++, next);
            }
        }
    }
    std::replace(forest.costs.begin(), forest.costs.end(), double{INFINITY}, 0.0);
    return forest;
}

} // namespace tarn::test
