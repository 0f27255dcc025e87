#pragma once

#include "core/document/scan.hpp"

// What the NIfTI reader and writer share: data type codes, and the way between a header's transforms and a Grid.
namespace tarn {

/// By VoxelType.
inline constexpr std::array<int, kVoxelTypeCount> kNiftiDataTypes{2, 256, 512, 4, 768, 8, 1280, 1024, 16, 64};

/// Takes the sform if it is set, else the qform, else Analyze's convention around `originVoxel`, as nibabel does.
[[nodiscard]] Grid gridOf(const NiftiPlacement& placement, const Extent& extent, const Vec3& originVoxel);

/// Whether both transforms are set and put the voxels in different places.
[[nodiscard]] bool transformsDisagree(const NiftiPlacement& placement, const Extent& extent);

[[nodiscard]] NiftiPlacement placementOf(const Grid& grid);

} // namespace tarn
