#include "core/volume/orientation.hpp"

#include <numbers>
#include <utility>

namespace tarn {

std::array<DirectedAxis, 3> nearestAxes(const Grid& grid) {
    std::array<std::size_t, 3> order{0, 1, 2};
    std::array<DirectedAxis, 3> best;
    std::pair<double, std::array<double, 9>> bestScore{-1, {}};
    do {
        // At exactly 45° two assignments fit equally well. Their directions in the patient then decide.
        constexpr double kResolution = 1e5;
        std::array<DirectedAxis, 3> candidate;
        decltype(bestScore) score{};
        for (std::size_t patientAxis = 0; patientAxis < 3; ++patientAxis) {
            const Vec3& direction = grid.axes[order[patientAxis]];
            const bool reversed = direction[patientAxis] < 0;
            candidate[patientAxis] = {order[patientAxis], reversed};
            score.first += std::round(std::abs(direction[patientAxis]) * kResolution);
            for (std::size_t i = 0; i < 3; ++i) {
                score.second[3 * patientAxis + i] = std::round(direction[i] * (reversed ? -kResolution : kResolution));
            }
        }
        if (score > bestScore) {
            bestScore = score;
            best = candidate;
        }
    } while (std::next_permutation(order.begin(), order.end()));
    return best;
}

std::string orientationCode(const Grid& grid) {
    std::string code(3, ' ');
    const auto nearest = nearestAxes(grid);
    for (std::size_t patientAxis = 0; patientAxis < 3; ++patientAxis) {
        code[nearest[patientAxis].axis] = (nearest[patientAxis].reversed ? "RAI" : "LPS")[patientAxis];
    }
    return code;
}

double obliquityDegrees(const Grid& grid) {
    double cosine = 1;
    const auto nearest = nearestAxes(grid);
    for (std::size_t patientAxis = 0; patientAxis < 3; ++patientAxis) {
        cosine = std::min(cosine, std::abs(grid.axes[nearest[patientAxis].axis][patientAxis]));
    }
    return std::acos(cosine) * 180 / std::numbers::pi;
}

} // namespace tarn
