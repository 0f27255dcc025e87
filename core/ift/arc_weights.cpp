#include "core/ift/arc_weights.hpp"

#include <bit>
#include <numeric>

namespace tarn {
namespace {

constexpr Level kTopLevel = std::numeric_limits<Level>::max();
constexpr unsigned kMantissaBits = 52;
/// A quantised level is a 16-bit float: 64 octaves of 1024 steps.
constexpr unsigned kKeptBits = 10;
constexpr unsigned kDroppedBits = kMantissaBits - kKeptBits;
constexpr int kOctavesBelowMedian = 40;

/// |a - b| without overflow.
template <class T>
auto absoluteDifference(T a, T b) {
    if constexpr (std::is_floating_point_v<T>) {
        return std::abs(static_cast<double>(a) - static_cast<double>(b));
    } else if constexpr (sizeof(T) < sizeof(int)) {
        return std::abs(a - b);
    } else {
        return static_cast<std::uint64_t>(std::max(a, b)) - static_cast<std::uint64_t>(std::min(a, b));
    }
}

template <class T>
bool isWhole([[maybe_unused]] T value) {
    if constexpr (std::is_floating_point_v<T>) {
        constexpr T kNoFraction = 1 / std::numeric_limits<T>::epsilon();
        return std::abs(value) >= kNoFraction || value == static_cast<T>(static_cast<std::int64_t>(value));
    } else {
        return true;
    }
}

/// The biased binary exponent that half of the non-zero values stay within.
template <class T>
std::int64_t medianExponent(std::span<const T> voxels, const LabelMap& domain) {
    std::array<std::size_t, 2048> counts{};
    domain.forEachRun([&](const LabelMap::Run& run) {
        for (const T value : voxels.subspan(run.begin, run.end - run.begin)) {
            ++counts[std::bit_cast<std::uint64_t>(std::abs(static_cast<double>(value))) >> kMantissaBits];
        }
    });
    counts[0] = 0;
    std::partial_sum(counts.begin(), counts.end(), counts.begin());
    return std::lower_bound(counts.begin(), counts.end(), (counts.back() + 1) / 2) - counts.begin();
}

} // namespace

ArcWeights::ArcWeights(Volume image, const LabelMap& domain, bool bySpacing) : image_(std::move(image)) {
    for (std::size_t axis = 0; axis < 3 && bySpacing; ++axis) {
        const double scale = image_.grid().finestSpacing() / image_.grid().spacing[axis];
        scales_[axis] = image_.extent()[axis] > 1 && scale < 0.9999 ? scale : 1;
    }
    image_.visit([&]<class T>(std::span<const T> voxels) {
        T low = std::numeric_limits<T>::max();
        T high = std::numeric_limits<T>::lowest();
        bool whole = true;
        domain.forEachRun([&](const LabelMap::Run& run) {
            const auto values = voxels.subspan(run.begin, run.end - run.begin);
            const auto [runLow, runHigh] =
                std::accumulate(values.begin(), values.end(), std::pair(low, high), [](auto range, T value) {
                    return std::pair<T, T>(std::min(range.first, value), std::max(range.second, value));
                });
            low = runLow;
            high = runHigh;
            whole = whole && std::all_of(values.begin(), values.end(), isWhole<T>);
        });
        const double span = low < high ? static_cast<double>(absoluteDifference(low, high)) : 0;
        exact_ = span == 0 || (whole && span <= kTopLevel && scales_ == Vec3(1, 1, 1));
        if (!exact_) {
            codeOfLevelZero_ = std::max<std::int64_t>(medianExponent(voxels, domain) - kOctavesBelowMedian, 0)
                               << kKeptBits;
        }
        largest_ = exact_ ? static_cast<Level>(span) : quantise(span);
    });
}

void ArcWeights::weigh(std::span<const Position> from, std::span<const Position> to, std::span<Level> weights) const {
    if (other_) {
        other_(from, to, weights);
        return;
    }
    image_.visit([&](auto voxels) {
        if (exact_) {
            for (std::size_t i = 0; i < from.size(); ++i) {
                weights[i] = static_cast<Level>(absoluteDifference(voxels[from[i]], voxels[to[i]]));
            }
        } else {
            for (std::size_t i = 0; i < from.size(); ++i) {
                const std::size_t stride = absoluteDifference(from[i], to[i]);
                const std::size_t axis =
                    (stride >= image_.extent().stride(1) ? 1 : 0) + (stride >= image_.extent().stride(2) ? 1 : 0);
                weights[i] =
                    quantise(static_cast<double>(absoluteDifference(voxels[from[i]], voxels[to[i]])) * scales_[axis]);
            }
        }
    });
}

double ArcWeights::difference(Level level) const {
    return exact_ || level == 0 ? level : std::bit_cast<double>((codeOfLevelZero_ + level) << kDroppedBits);
}

Level ArcWeights::quantise(double difference) const {
    // The bits of a non-negative double rise with its value. Level 0 is kept for equal voxels.
    constexpr std::int64_t kHalfStep = std::int64_t{1} << (kDroppedBits - 1);
    const std::int64_t code = (std::bit_cast<std::int64_t>(difference) + kHalfStep) >> kDroppedBits;
    return static_cast<Level>(std::clamp<std::int64_t>(code - codeOfLevelZero_, difference > 0 ? 1 : 0, kTopLevel));
}

} // namespace tarn
