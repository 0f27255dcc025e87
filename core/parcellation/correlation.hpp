#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace tarn {

enum class Correlation : std::uint8_t {
    /// Székely's R, from 0 to 1.
    Distance,
    /// Pearson's r, with negative values as 0.
    Pearson,
};

/// One time course, with all that its correlations need of it alone. It takes two floats a frame: the distance matrices
/// are never stored, since their double centring needs only the sums of their rows.
class TimeCourse {
public:
    /// `values` are finite.
    void assign(std::span<const double> values, Correlation kind);

    /// Both were assigned as many values, for the same kind. It is 0 if either is constant.
    [[nodiscard]] float correlationWith(const TimeCourse& other) const;

    [[nodiscard]] static std::size_t bytesFor(std::size_t frames) { return 2 * (frames + kLanes) * sizeof(float); }

private:
    static constexpr std::size_t kLanes = 16;

    [[nodiscard]] double covarianceWith(const TimeCourse& other) const;

    Correlation kind_ = Correlation::Distance;
    std::size_t frames_ = 0;
    /// With mean 0 and variance 1, padded to whole vectors.
    std::vector<float> values_;
    /// Each value's mean distance from the others, less the mean of those.
    std::vector<float> rowMeans_;
    double meanDistance_ = 0;
    /// The distance variance, or 1 for Pearson's; 0 if it is constant.
    double variance_ = 0;
};

} // namespace tarn
