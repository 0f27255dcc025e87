#include "core/measure/intensity.hpp"

#include <mutex>
#include <optional>
#include <vector>

namespace tarn {

IntensitySummary summariseIntensities(const Volume& volume) {
    return volume.visit([]<class T>(std::span<const T> voxels) {
        T low = std::numeric_limits<T>::max();
        T high = std::numeric_limits<T>::lowest();
        std::size_t nonFinite = 0;
        for (const T value : voxels) {
            if (isFinite(value)) {
                low = std::min(low, value);
                high = std::max(high, value);
            } else {
                ++nonFinite;
            }
        }
        const ValueRange range{static_cast<double>(low), static_cast<double>(high)};
        return IntensitySummary{low <= high ? range : ValueRange{}, nonFinite};
    });
}

IntensitySummary summariseIntensities(const ArraySource& array, Progress& progress) {
    std::mutex mutex;
    std::optional<ValueRange> range;
    std::size_t nonFinite = 0;
    forEachPart(array, progress, [&](const Volume& part, const Box& box) {
        const IntensitySummary own = summariseIntensities(part);
        const std::scoped_lock lock(mutex);
        nonFinite += own.nonFiniteCount;
        if (own.nonFiniteCount < box.voxelCount() * part.frameCount()) {
            const ValueRange before = range.value_or(own.range);
            range = {std::min(before.low, own.range.low), std::max(before.high, own.range.high)};
        }
    });
    return {range.value_or(ValueRange()), nonFinite};
}

ValueRange automaticContrast(const Volume& volume) {
    // An odd stride does not fall in step with the rows, whose length is usually even.
    constexpr std::size_t kSamples = 400'000;
    std::vector<double> values;
    volume.visit([&](auto voxels) {
        for (std::size_t i = 0; i < voxels.size(); i += (voxels.size() / kSamples) | 1U) {
            if (isFinite(voxels[i])) {
                values.push_back(static_cast<double>(voxels[i]));
            }
        }
    });
    if (values.empty()) {
        return {0, 1};
    }
    std::sort(values.begin(), values.end());

    const auto aboveLowest = std::upper_bound(values.begin(), values.end(), values.front());
    const std::span<const double> content(aboveLowest, values.end());
    if (!content.empty()) {
        const std::size_t tail = content.size() / 500;
        const ValueRange range{content[tail], content[content.size() - 1 - tail]};
        // A lowest value of 0 is the background of an MRI or of a label volume, and belongs in the range.
        if (range.width() > 0 && values.front() != 0) {
            return range;
        }
        return {values.front(), range.high};
    }
    return {values.front(), values.front() + std::max(1.0, std::abs(values.front()))};
}

} // namespace tarn
