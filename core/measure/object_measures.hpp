#pragma once

#include "core/measure/diameters.hpp"
#include "core/measure/label_statistics.hpp"
#include "core/measure/mesh_measures.hpp"
#include "core/volume/layers.hpp"

namespace tarn {

/// All that is reported of an object.
struct ObjectMeasures {
    LabelStatistics statistics;
    Diameters diameters;
    MeshMeasures mesh;
    /// Only for an image in SUV.
    std::optional<double> peak;
};

/// The highest mean of the finite values in a ball of 1 mL that is centred on a voxel of `shape`: SUV peak, or IBSI's
/// global intensity peak. The ball may reach beyond the shape.
[[nodiscard]] std::optional<double> intensityPeak(const LabelMap& shape, const Volume& image);

/// In the order of their labels. `image`, if there is one, is a single frame on `grid`.
[[nodiscard]] std::vector<ObjectMeasures> measureObjects(const Layers& layers, const Grid& grid,
                                                         const std::optional<Volume>& image, bool withPeak = false,
                                                         const Progress& progress = {});

} // namespace tarn
