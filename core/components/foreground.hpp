#pragma once

#include "core/components/components.hpp"
#include "core/volume/resample.hpp"

namespace tarn {

/// A ValueRange in the voxels' own type. For float32, 0.1 then means the float nearest to 0.1, as users expect.
template <class T>
class Threshold {
public:
    explicit Threshold(ValueRange range) {
        using Limits = std::numeric_limits<T>;
        if constexpr (std::is_floating_point_v<T>) {
            const auto nearest = [](double v) {
                return std::abs(v) > Limits::max() ? static_cast<T>(v * Limits::infinity()) : static_cast<T>(v);
            };
            low_ = nearest(range.low);
            high_ = nearest(range.high);
        } else if (range.low <= static_cast<double>(Limits::max()) &&
                   range.high >= static_cast<double>(Limits::min())) {
            low_ = toVoxelValue<T>(std::ceil(range.low));
            high_ = toVoxelValue<T>(std::floor(range.high));
        }
    }

    // No branch, so that a loop over this vectorises.
    bool operator()(T value) const { return (static_cast<int>(value >= low_) & static_cast<int>(value <= high_)) != 0; }

private:
    T low_ = 1;
    T high_ = 0;
};

template <class T>
bool isForeground(T value) {
    if constexpr (std::is_floating_point_v<T>) {
        return std::abs(value) > 0; // False for NaN.
    } else {
        return value != 0;
    }
}

/// A volume in which connected voxels have the same bits and the background has none set. It is `image` itself where
/// that already holds.
[[nodiscard]] Volume comparableKeys(const Volume& image, const ComponentOptions& options);

} // namespace tarn
