#pragma once

#include "core/volume/label_map.hpp"
#include "core/volume/slice.hpp"
#include "core/volume/vec3.hpp"

namespace tarn {

/// Label 1 on the voxels of `slice` whose centres a closed outline winds around or passes through. The corners are in
/// continuous voxel coordinates, and may lie outside the volume.
[[nodiscard]] LabelMap filledPolygon(const Extent& extent, const Slice& slice, std::span<const Vec3> corners);

} // namespace tarn
