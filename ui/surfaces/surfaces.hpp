#pragma once

#include "core/volume/grid.hpp"
#include "core/volume/label_map.hpp"
#include "core/volume/progress.hpp"

#include <vtkPolyData.h>
#include <vtkSmartPointer.h>

namespace tarn::surfaces {

/// The part of each label's surface that lies in one slab of slices: triangles in patient coordinates, facing outward.
using Slab = std::map<Label, vtkSmartPointer<vtkPolyData>>;

/// Smooth surfaces of a label volume. The pieces of neighbouring slabs meet exactly, and together are closed.
struct Surfaces {
    /// Only this many labels, the largest, get a surface.
    static constexpr std::size_t kMaxLabels = 256;

    LabelMap labels;
    std::vector<Label> shown;
    /// The voxels that make one sample: several where full detail would make too many triangles.
    Index3 cell{1, 1, 1};
    std::vector<std::shared_ptr<const Slab>> slabs;
    /// Of all labelled voxels.
    Box bounds;
};

/// Along each axis, 2 if two voxels are too small to tell apart on pixels of this size, and otherwise 1.
[[nodiscard]] Index3 unnoticedCell(const Grid& grid, double pixelSize);

struct Detail {
    /// Every voxel of every label, however many triangles that makes.
    bool isFull = false;
    /// A large surface may take this many voxels as one.
    Index3 unnoticedCell{1, 1, 1};
};

/// Shares with `previous`, which was built on the same grid or is empty, every slab that no change has touched.
[[nodiscard]] Surfaces buildSurfaces(const LabelMap& labels, const Grid& grid, const Surfaces& previous,
                                     Progress& progress, const Detail& detail = {});

} // namespace tarn::surfaces
