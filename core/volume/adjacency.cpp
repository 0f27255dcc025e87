#include "core/volume/adjacency.hpp"

#include "core/volume/grid.hpp"

#include <cmath>

namespace tarn {

Adjacency::Adjacency(const Extent& extent, std::span<const Index3> steps) : extent_(extent), inner_(Box::of(extent)) {
    for (const Index3& step : steps) {
        if (step != Index3{} && extent.contains({std::abs(step[0]), std::abs(step[1]), std::abs(step[2])})) {
            steps_.push_back(step);
            jumps_.push_back(static_cast<Position>(extent.offset(step)));
            inner_ = inner_.intersection(Box::of(extent).shifted(Index3{} - step));
        }
    }
}

Adjacency::Adjacency(const Extent& extent, Connectivity connectivity)
    : Adjacency(within(extent, std::sqrt(reachOf(connectivity)))) {}

Adjacency Adjacency::within(const Extent& extent, double radius) {
    const double slack = radius + 1e-9; // A square root may have been rounded down.
    const auto reach = static_cast<int>(slack);
    std::vector<Index3> steps;
    Box{{0, 0, 0}, {1, 1, 1}}.grown(reach).forEach([&](const Index3& step) {
        if (length(centreOf(step)) <= slack) {
            steps.push_back(step);
        }
    });
    return {extent, steps};
}

} // namespace tarn
