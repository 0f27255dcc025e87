#pragma once

#include "core/io/scan.hpp"

// For the formats that hold a bare array, with no place in the patient.
namespace tarn {

/// An empty volume for an array of shape (x), (y, x), (z, y, x) or (frames, z, y, x). Leading axes of length 1 may come
/// on top of these. Throws Error for any other shape.
[[nodiscard]] Scan scanForArray(std::vector<std::uint64_t> shape, VoxelType type, std::string format);

/// `kind` is NumPy's: 'u', 'i' or 'f'.
[[nodiscard]] std::optional<VoxelType> voxelTypeOfKind(char kind, std::size_t bytes);

} // namespace tarn
