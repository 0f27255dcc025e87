#pragma once

#include "core/operators/operator_context.hpp"
#include "core/volume/label_map.hpp"
#include "core/volume/volume.hpp"

namespace tarn {

// Distances to the labelled voxels of a map, in millimetres along the grid's axes. All throw Error if it has none.

enum class Metric : std::uint8_t {
    /// Euclidean, by one pass along each axis (Felzenszwalb and Huttenlocher 2012).
    Exact,
    /// f_euc on 26 neighbours. It errs by a fraction of a voxel in rare places, and its zones are always connected.
    Propagated,
    /// f_sum on 26 neighbours, with steps rounded to fifths of the finest spacing: 5, 7 and 9 on a cubic grid.
    Chamfer,
};

/// As float32.
[[nodiscard]] Volume distanceTo(const LabelMap& sites, const Grid& grid, Metric metric, const OperatorContext& context);

/// Gives every voxel the label of the nearest site: the discrete Voronoi regions, or influence zones.
[[nodiscard]] LabelMap influenceZones(const LabelMap& sites, const Grid& grid, Metric metric,
                                      const OperatorContext& context);

/// `labels`, or its connected pieces if it has just one label.
[[nodiscard]] LabelMap separateSites(const LabelMap& labels, const Grid& grid, Progress& progress);

/// The skeleton by influence zones: label 1 on each voxel that has a face neighbour in a zone with a higher label.
[[nodiscard]] LabelMap bordersOfZones(const LabelMap& zones);

/// The offset of each voxel's nearest site under Metric::Propagated. Paths keep to `domain`, unless that is empty.
[[nodiscard]] Buffer<Position> propagateNearest(std::span<const std::uint8_t> isSite,
                                                std::span<const std::uint8_t> domain, const Grid& grid,
                                                const OperatorContext& context);

} // namespace tarn
