#pragma once

#include "core/volume/grid.hpp"
#include "core/volume/label_map.hpp"

namespace tarn {

/// A round brush dragged in a straight line across one slice.
struct BrushSweep {
    /// The index axis that the slice cuts.
    std::size_t normal = 2;
    /// In continuous voxel coordinates.
    Vec3 from;
    Vec3 to;
    double radiusMillimetres = 1;
    /// A ball reaches into the slices on either side.
    bool ball = false;
    /// In place of `normal`, for a slice at an angle through `to`: see ObliqueSlice.
    std::optional<Vec3> obliqueNormal{};
};

/// The voxels whose centres the brush covers, and, however small it is, those that its centre passes through.
[[nodiscard]] LabelMap sweptVoxels(const Grid& grid, const BrushSweep& sweep);

} // namespace tarn
