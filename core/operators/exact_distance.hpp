#pragma once

#include "core/operators/operator_context.hpp"
#include "core/volume/grid.hpp"
#include "core/volume/label_map.hpp"

namespace tarn {

/// Turns `squares`, which is 0 on the sites and infinite elsewhere, into the squared distance to the nearest site.
/// Unless `labels` is empty, each voxel also gets the label of that site.
void squaredDistances(std::span<float> squares, std::span<Label> labels, const Grid& grid, Progress& progress);

} // namespace tarn
