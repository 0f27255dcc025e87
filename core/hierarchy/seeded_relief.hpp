#pragma once

#include "core/hierarchy/basins.hpp"
#include "core/volume/face_neighbours.hpp"

namespace tarn {

struct SeedOptions {
    static constexpr int kLargestRadius = 50;

    /// A voxel whose edges have a higher mean affinity is inside a cell, and any other is on a boundary.
    double threshold = 0.5;
    /// A seed is the deepest voxel within this many voxels along every axis.
    int radius = 2;

    /// How far around a voxel the affinities can change its height in the relief.
    [[nodiscard]] int reach() const;
};

/// What seeded fragments grow on: how far inside a cell each voxel is, with the seeds standing above all else.
///
/// The fragments are the forest of optimum paths from the seeds, where a path is as strong as its weakest edge. That is
/// also the maximum spanning forest with one seed in each tree (Cousty, Bertrand, Najman and Couprie, 2009). So it can
/// be found as basins that join, strongest edge first, until each has a seed, on all threads and in chunks.
class SeededRelief {
public:
    /// For findBasins(). Only the edges of a seed are high, so its neighbours go with it.
    static constexpr BasinThresholds kThresholds{.high = 1, .low = 0, .discardBelow = 0};

    SeededRelief(const Affinities& affinities, const SeedOptions& options, MemoryMeter& meter, Progress& progress);

    /// The edges that basins are found on. `affinities` are those of the voxels in `box`.
    [[nodiscard]] Affinities slopes(const Affinities& affinities, const Box& box) const;
    /// As ascending offsets in `box`.
    [[nodiscard]] std::vector<Position> seeds(const Box& box) const;

private:
    Volume heights_;
    MemoryMeter::Charge charge_;
};

} // namespace tarn
