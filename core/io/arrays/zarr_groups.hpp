#pragma once

#include "core/volume/vec3.hpp"

#include <filesystem>
#include <optional>

namespace tarn {

/// An array within a Zarr folder, and what OME-Zarr's attributes say of it.
struct ZarrLocation {
    std::filesystem::path array;
    std::optional<Vec3> spacing{};
    Vec3 origin{};
    /// Two for a picture, whose other axes are channels or time.
    std::size_t spaceAxes = 3;
    bool isLabels = false;
};

/// `folder` is an array, an OME-Zarr image, whose first scale is taken, or a group with only one of either.
[[nodiscard]] ZarrLocation locateZarrArray(const std::filesystem::path& folder);

/// The file that describes the array or group in `folder`, if it is one.
[[nodiscard]] std::optional<std::filesystem::path> zarrDescription(const std::filesystem::path& folder);

} // namespace tarn
