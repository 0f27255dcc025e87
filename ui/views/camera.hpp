#pragma once

#include "core/volume/vec3.hpp"

#include <algorithm>
#include <numbers>

namespace tarn::ui {

/// A parallel projection that orbits a point, always with the patient's head up.
struct Camera {
    Vec3 focus{};
    /// Half the height of the view, in millimetres.
    double halfHeight = 100;
    /// In radians. With both at 0 the patient is seen from the front.
    double azimuth = -0.5;
    double elevation = 0.25;

    [[nodiscard]] Vec3 right() const { return {std::cos(azimuth), std::sin(azimuth), 0}; }
    [[nodiscard]] Vec3 up() const { return cross(towardsViewer(), right()); }

    [[nodiscard]] Vec3 towardsViewer() const {
        return {std::sin(azimuth) * std::cos(elevation), -std::cos(azimuth) * std::cos(elevation), std::sin(elevation)};
    }

    void orbit(double sideways, double upwards) {
        azimuth += sideways;
        elevation = std::clamp(elevation + upwards, -std::numbers::pi / 2, std::numbers::pi / 2);
    }
};

} // namespace tarn::ui
