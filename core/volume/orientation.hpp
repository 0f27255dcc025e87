#pragma once

#include "core/volume/grid.hpp"

namespace tarn {

/// An index axis, and whether it runs against the direction it stands for.
struct DirectedAxis {
    std::size_t axis = 0;
    bool reversed = false;

    [[nodiscard]] DirectedAxis opposite() const { return {axis, !reversed}; }
};

/// The index axes nearest to Left, Posterior and Superior. Each is used once, even on a scan tilted by 45°, and the
/// choice does not depend on the order in which the file stores its axes.
[[nodiscard]] std::array<DirectedAxis, 3> nearestAxes(const Grid& grid);

/// The direction in which each index increases, such as "RAS".
[[nodiscard]] std::string orientationCode(const Grid& grid);

/// The largest angle, in degrees, between an index axis and the patient axis it stands for.
[[nodiscard]] double obliquityDegrees(const Grid& grid);

} // namespace tarn
