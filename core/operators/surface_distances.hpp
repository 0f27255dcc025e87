#pragma once

#include "core/volume/grid.hpp"
#include "core/volume/label_map.hpp"
#include "core/volume/progress.hpp"

namespace tarn {

/// Between the centres of two shapes' surface voxels: those with a face neighbour outside the shape or the image.
struct SurfaceDistances {
    /// The larger of the two directions' 95th percentiles, in millimetres.
    double hausdorff95 = 0;
    /// The share of both surfaces that lies within the tolerance of the other.
    double surfaceDice = 0;
};

/// Neither shape is empty.
[[nodiscard]] SurfaceDistances compareSurfaces(const LabelMap& shape, const LabelMap& reference, const Grid& grid,
                                               double toleranceMillimetres, Progress& progress);

} // namespace tarn
