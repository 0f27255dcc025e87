#pragma once

#include "core/hierarchy/region_graph.hpp"

namespace tarn {

// Xiao's ways to merge the nodes 1 to `count` of a graph. Each gives a forest of the graph's own edges, in the order of
// merging, so the first count - k of them leave k connected parcels. The unconstrained add-edge is spanningForest().

struct SizeLimits {
    /// A smaller parcel takes any edge.
    std::size_t least = 0;
    /// Two parcels that are not that small merge only if they stay within this.
    std::size_t most = 0;
};

/// Size-constrained add-edge. `edges` are strongest first.
[[nodiscard]] std::vector<Edge> addEdgesWithin(std::span<const Edge> edges, std::size_t count, SizeLimits limits);

/// Edge contraction: of all links of the smallest parcels, the one with the largest mean weight, again and again. Ties
/// go to the parcel, and then the neighbour, with the lowest node.
///
/// So that the forest is strongest first like any other, a merge's affinity is 1 / (1 + size - mean weight).
[[nodiscard]] std::vector<Edge> contractEdges(std::span<const Edge> edges, std::size_t count, MemoryMeter& meter,
                                              Progress& progress);

} // namespace tarn
