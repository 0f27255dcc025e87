#include "core/parcellation/correlation.hpp"

#include "core/volume/simd.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace tarn {
namespace {

constexpr std::size_t kFrameLanes = 16;
/// A float sum of more terms than this would lose digits that matter.
constexpr std::size_t kLongestFloatSum = 128;

using LaneSums = std::array<double, kFrameLanes>;

/// Adds `term(i, lane)` for each i in [begin, end) to each lane's sum. The lanes are what the compiler vectorises.
template <class Real, class Term>
void addUp(std::size_t begin, std::size_t end, double weight, LaneSums& sums, const Term& term) {
    for (; begin < end; begin += kLongestFloatSum) {
        std::array<Real, kFrameLanes> partial{};
        for (std::size_t i = begin; i < std::min(end, begin + kLongestFloatSum); ++i) {
#pragma GCC unroll 1 // Unrolled first, it would be vectorised along i.
            for (std::size_t lane = 0; lane < kFrameLanes; ++lane) {
                partial[lane] += term(i, lane);
            }
        }
        for (std::size_t lane = 0; lane < kFrameLanes; ++lane) {
            sums[lane] += weight * partial[lane];
        }
    }
}

TARN_VECTORISED void sumDistances(const float* values, std::size_t frames, double* rowSums) {
    for (std::size_t block = 0; block < frames; block += kFrameLanes) {
        LaneSums sums{};
        addUp<float>(0, frames, 1, sums,
                     [&](std::size_t i, std::size_t lane) { return std::abs(values[i] - values[block + lane]); });
        std::copy_n(sums.begin(), std::min(kFrameLanes, frames - block), rowSums + block);
    }
}

/// The sum of |a[i] - a[j]| |b[i] - b[j]| over all i and j, from the lower half of that matrix.
template <class Real>
TARN_VECTORISED double sumProducts(const float* a, const float* b, std::size_t frames) {
    double total = 0;
    for (std::size_t block = 0; block < frames; block += kFrameLanes) {
        const auto product = [&](std::size_t i, std::size_t lane) {
            return std::abs((Real{a[i]} - a[block + lane]) * (Real{b[i]} - b[block + lane]));
        };
        const std::size_t lanes = std::min(kFrameLanes, frames - block);
        LaneSums sums{};
        addUp<Real>(0, block, 2, sums, product);
        addUp<Real>(block, block + lanes, 1, sums, product);
        total = std::accumulate(sums.begin(), sums.begin() + static_cast<std::ptrdiff_t>(lanes), total);
    }
    return total;
}

double meanProduct(std::span<const float> a, std::span<const float> b, std::size_t frames) {
    const auto times = [](double x, double y) { return x * y; };
    return std::transform_reduce(a.begin(), a.begin() + static_cast<std::ptrdiff_t>(frames), b.begin(), 0.0,
                                 std::plus(), times) /
           static_cast<double>(frames);
}

/// The distance covariance by its definition, in doubles. Near 0 the square root magnifies rounding, and floats won't
/// do.
double preciseCovariance(std::span<const float> a, std::span<const float> b, std::size_t frames) {
    const auto count = static_cast<double>(frames);
    double ofRows = 0;
    double totalA = 0;
    double totalB = 0;
    for (std::size_t i = 0; i < frames; ++i) {
        double rowA = 0;
        double rowB = 0;
        for (std::size_t j = 0; j < frames; ++j) {
            rowA += std::abs(double{a[i]} - a[j]);
            rowB += std::abs(double{b[i]} - b[j]);
        }
        ofRows += rowA * rowB;
        totalA += rowA;
        totalB += rowB;
    }
    return (sumProducts<double>(a.data(), b.data(), frames) - 2 * ofRows / count + totalA * totalB / (count * count)) /
           (count * count);
}

} // namespace

void TimeCourse::assign(std::span<const double> values, Correlation kind) {
    static_assert(kLanes == kFrameLanes);
    kind_ = kind;
    frames_ = values.size();
    const auto count = static_cast<double>(frames_);
    const auto [low, high] = std::ranges::minmax(values);
    variance_ = 0;
    if (low == high) {
        return;
    }
    // Scaling by the range first keeps the squares of very large and very small values finite.
    std::vector<double> scratch(frames_);
    std::ranges::transform(values, scratch.begin(), [from = low / 2, width = high / 2 - low / 2](double value) {
        return (value / 2 - from) / width;
    });
    const double mean = std::reduce(scratch.begin(), scratch.end()) / count;
    const double deviation =
        std::sqrt(std::transform_reduce(scratch.begin(), scratch.end(), 0.0, std::plus(),
                                        [mean](double value) { return (value - mean) * (value - mean); }) /
                  count);
    values_.resize(frames_ + kLanes);
    std::ranges::transform(scratch, values_.begin(),
                           [&](double value) { return static_cast<float>((value - mean) / deviation); });
    variance_ = 1;
    if (kind == Correlation::Distance) {
        sumDistances(values_.data(), frames_, scratch.data());
        meanDistance_ = std::reduce(scratch.begin(), scratch.end()) / (count * count);
        rowMeans_.resize(frames_);
        std::ranges::transform(scratch, rowMeans_.begin(),
                               [&](double sum) { return static_cast<float>(sum / count - meanDistance_); });
        // The mean squared distance is twice the variance.
        variance_ = 2 * meanProduct(values_, values_, frames_) - 2 * meanProduct(rowMeans_, rowMeans_, frames_) -
                    meanDistance_ * meanDistance_;
    }
}

double TimeCourse::covarianceWith(const TimeCourse& other) const {
    return sumProducts<float>(values_.data(), other.values_.data(), frames_) / static_cast<double>(frames_ * frames_) -
           2 * meanProduct(rowMeans_, other.rowMeans_, frames_) - meanDistance_ * other.meanDistance_;
}

float TimeCourse::correlationWith(const TimeCourse& other) const {
    constexpr double kTrustedCovariance = 1e-3;
    constexpr double kTrustedVariance = 0.05;
    if (variance_ == 0 || other.variance_ == 0) {
        return 0;
    }
    if (kind_ == Correlation::Pearson) {
        return static_cast<float>(std::clamp(meanProduct(values_, other.values_, frames_), 0.0, 1.0));
    }
    double squared = covarianceWith(other) / std::sqrt(variance_ * other.variance_);
    if (squared < kTrustedCovariance || std::min(variance_, other.variance_) < kTrustedVariance) {
        squared = preciseCovariance(values_, other.values_, frames_) /
                  std::sqrt(preciseCovariance(values_, values_, frames_) *
                            preciseCovariance(other.values_, other.values_, frames_));
    }
    return static_cast<float>(std::sqrt(std::clamp(squared, 0.0, 1.0)));
}

} // namespace tarn
