#pragma once

#include "core/io/meshes/meshes.hpp"
#include "core/volume/grid.hpp"
#include "core/volume/layers.hpp"
#include "core/volume/progress.hpp"

namespace tarn::surfaces {

/// The surfaces that the 3D view shows, for export: of every label, at full detail, closed, and with the volume of its
/// voxels.
[[nodiscard]] std::vector<Mesh> closedMeshes(const LabelMap& labels, const Grid& grid, Progress& progress);
[[nodiscard]] std::vector<Mesh> closedMeshes(const Layers& layers, const Grid& grid, Progress& progress);

} // namespace tarn::surfaces
