#pragma once

#include "core/hierarchy/affinities.hpp"
#include "core/volume/label_map.hpp"

namespace tarn {

struct BasinThresholds {
    /// Affinities from here up count as infinite.
    float high = 1;
    /// A voxel with no affinity above this is a basin by itself.
    float low = 0;
    /// Such a voxel gets no label at all if it also has none from here up. That spares the later steps the many
    /// voxels inside boundaries that they would only discard.
    float discardBelow = 0;
};

/// Step 1 of Zlateski's watershed: every voxel follows its strongest edge. Labels the basins in the raster order of
/// their first voxels, and returns how many there are.
///
/// A voxel with several strongest edges takes the first that leads upward, in the order -x, +x, -y, +y, -z, +z. On a
/// plateau that is not a maximum, it takes the first that leads nearer to an exit.
std::size_t findBasins(const Affinities& affinities, const BasinThresholds& thresholds, std::span<Label> labels,
                       MemoryMeter& meter, Progress& progress);

} // namespace tarn
