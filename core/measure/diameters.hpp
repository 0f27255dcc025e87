#pragma once

#include "core/volume/grid.hpp"
#include "core/volume/label_map.hpp"
#include "core/volume/progress.hpp"
#include "core/volume/slice.hpp"

namespace tarn {

struct Chord {
    /// In continuous voxel coordinates.
    Vec3 from;
    Vec3 to;
    double millimetres = 0;
};

/// Between the corners of an object's marching-cubes surface, as IBSI defines them. They span all its pieces.
struct Diameters {
    Chord longest;
    /// The longest within one of the slices that are nearest to axial, and the longest there at right angles to it.
    Slice slice;
    Chord axial;
    Chord perpendicular;
};

[[nodiscard]] std::map<Label, Diameters> measureDiameters(const LabelMap& labels, const Grid& grid,
                                                          const Progress& progress = {});

} // namespace tarn
