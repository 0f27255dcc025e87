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

} // namespace tarn::ui
