#pragma once

#include "core/arrays/array_source.hpp"

namespace tarn {

struct ValueRange {
    double low = 0;
    double high = 0;

    bool operator==(const ValueRange&) const = default;
    [[nodiscard]] double width() const { return high - low; }
    [[nodiscard]] double centre() const { return low / 2 + high / 2; }
};

struct IntensitySummary {
    /// Of the finite values; 0 to 0 if there are none.
    ValueRange range;
    std::size_t nonFiniteCount = 0;
};

[[nodiscard]] IntensitySummary summariseIntensities(const Volume& volume);
[[nodiscard]] IntensitySummary summariseIntensities(const ArraySource& array, Progress& progress);

/// A display range that ignores outliers and the padding value around a CT's field of view. Never empty.
[[nodiscard]] ValueRange automaticContrast(const Volume& volume);

} // namespace tarn
