#pragma once

#include "core/volume/label_map.hpp"
#include "core/volume/volume.hpp"

namespace tarn {

/// Throws Error, naming the voxel, if a value is not a whole number from 0 to 2^32 - 1. NaN counts as unlabelled.
[[nodiscard]] LabelMap toLabelMap(const Volume& volume);

/// The same as a volume of 32-bit labels.
[[nodiscard]] Volume widenedLabels(const Volume& volume);

/// Label 1 wherever the volume is neither 0 nor NaN.
[[nodiscard]] LabelMap toMask(const Volume& volume);

/// In the smallest unsigned type that holds every label.
[[nodiscard]] Volume toVolume(const LabelMap& labels, const Grid& grid);

/// A volume of 32-bit labels in the smallest unsigned type that holds them. Any other volume as it is.
[[nodiscard]] Volume narrowed(const Volume& labels);

[[nodiscard]] VoxelType smallestTypeFor(Label largest);

} // namespace tarn
