#pragma once

#include "core/hierarchy/region_graph.hpp"
#include "core/parcellation/correlation.hpp"
#include "core/volume/volume.hpp"

namespace tarn {

/// The labelled voxels of `mask` as 32-bit labels from 1, in raster order.
[[nodiscard]] Volume numberVoxels(const LabelMap& mask, const Grid& grid);

/// An edge for each pair of face neighbours among `nodes`, weighed by the correlation of their time courses. Only about
/// one slice of time courses is held at once.
[[nodiscard]] std::vector<Edge> correlateNeighbours(const Volume& series, const Volume& nodes, Correlation kind,
                                                    MemoryMeter& meter, Progress& progress);

/// The same edges, all of weight 0.
[[nodiscard]] std::vector<Edge> neighbouringNodes(const Volume& nodes);

/// The same edges with their weights dealt out at random, as a baseline.
[[nodiscard]] std::vector<Edge> withShuffledWeights(std::vector<Edge> edges, std::uint64_t seed);

} // namespace tarn
