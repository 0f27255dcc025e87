#pragma once

#include "ui/model/display.hpp"

#include <vector>

namespace tarn::ui {

/// A point of a transfer function.
struct LookStop {
    double value;
    Colour colour;
    /// Of one millimetre of tissue.
    double opacity;

    bool operator==(const LookStop&) const = default;
};

/// How a volume rendering colours values, by rising value. All but Contrast are in Hounsfield units. Empty for Off.
[[nodiscard]] std::vector<LookStop> lookOf(VolumePreset preset, ValueRange contrast);

/// While the view moves, the image is averaged down to this many voxels a side, to keep it quick without a GPU.
inline constexpr int kLongestSideInMotion = 256;

[[nodiscard]] inline bool isCoarseInMotion(const Extent& extent) {
    return std::max({extent[0], extent[1], extent[2]}) > kLongestSideInMotion;
}

} // namespace tarn::ui
