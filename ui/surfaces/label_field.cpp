#include "ui/surfaces/label_field.hpp"

#include "core/volume/simd.hpp"

#include <numeric>

namespace tarn::surfaces {
namespace {

/// Treats a box as one long line. That is wrong within a kernel's radius of its faces, where nothing is read.
TARN_VECTORISED void convolve(std::span<const float> values, std::size_t stride, std::span<const float> kernel,
                              std::span<float> result) {
    constexpr std::size_t kBlock = 2048; // Stays in the cache across the taps.
    const std::size_t margin = kernel.size() / 2 * stride;
    for (std::size_t begin = margin; begin + margin < result.size(); begin += kBlock) {
        const std::size_t count = std::min(kBlock, result.size() - margin - begin);
        float* const out = &result[begin];
        std::fill_n(out, count, 0.0F);
        for (std::size_t tap = 0; tap < kernel.size(); ++tap) {
            const float* const in = &values[begin - margin + tap * stride];
            const float weight = kernel[tap];
            for (std::size_t i = 0; i < count; ++i) {
                out[i] += weight * in[i];
            }
        }
    }
}

} // namespace

Sampling::Sampling(const Grid& grid, const Index3& cellSize) : cell(cellSize) {
    const Vec3 spacing = scaled(grid.spacing, centreOf(cell));
    const double coarsest = std::ranges::max(spacing.values);
    for (std::size_t axis = 0; axis < 3; ++axis) {
        const double sigma = std::clamp(0.8 * coarsest / spacing[axis], 1.0, 4.0);
        const auto radius = static_cast<int>(std::round(2 * sigma));
        std::vector<float>& kernel = kernels[axis];
        for (int i = -radius; i <= radius; ++i) {
            kernel.push_back(static_cast<float>(std::exp(-i * i / (2 * sigma * sigma))));
        }
        const float sum = std::accumulate(kernel.begin(), kernel.end(), 0.0F);
        for (float& weight : kernel) {
            weight /= sum;
        }
    }
}

LabelField::LabelField(const LabelMap& labels, Label label, const Box& box, const Sampling& sampling)
    : lower_(box.lower), extent_(box.extent()), inside_(extent_.voxelCount()), blurred_(extent_.voxelCount()) {
    const Extent& volume = labels.extent();
    const auto [width, height, depth] = sampling.cell;
    const float share = 1.0F / static_cast<float>(width * height * depth);
    for (int z = std::max(box.lower[2] * depth, 0); z < std::min(box.upper[2] * depth, volume[2]); ++z) {
        for (int y = std::max(box.lower[1] * height, 0); y < std::min(box.upper[1] * height, volume[1]); ++y) {
            const std::size_t row = volume.offset({0, y, z});
            const std::size_t begin = row + std::clamp(box.lower[0] * width, 0, volume[0]);
            const std::size_t end = row + std::clamp(box.upper[0] * width, 0, volume[0]);
            labels.forEachRun(begin, end, [&](const LabelMap::Run& run) {
                if (run.label == label) {
                    cover(static_cast<int>(run.begin - row), static_cast<int>(run.end - row),
                          {0, y / sampling.cell[1], z / sampling.cell[2]}, sampling.cell[0], share);
                }
            });
        }
    }
    std::ranges::transform(blurred_, inside_.begin(), [](float covered) { return covered > 0 ? 1 : 0; });
    Buffer<float> spare(blurred_.size());
    for (std::size_t axis = 0; axis < 3; ++axis) {
        convolve(blurred_, extent_.stride(axis), sampling.kernels[axis], spare);
        std::swap(blurred_, spare);
    }
}

void LabelField::cover(int begin, int end, const Index3& row, int width, float share) {
    const int first = begin / width;
    const int last = (end - 1) / width;
    float* const samples = &blurred_[offset(row + Index3{first, 0, 0})];
    const auto part = [&](int sample) {
        return share * static_cast<float>(std::min((sample + 1) * width, end) - std::max(sample * width, begin));
    };
    samples[0] += part(first);
    const float whole = share * static_cast<float>(width);
    for (int i = 1; i < last - first; ++i) {
        samples[i] += whole;
    }
    samples[last - first] += last > first ? part(last) : 0;
}

Vec3 LabelField::gradient(const Vec3& point) const {
    const auto at = [&](const Index3& sample) {
        const std::size_t i = offset(sample);
        const auto slope = [&](std::size_t axis) {
            return blurred_[i + extent_.stride(axis)] - blurred_[i - extent_.stride(axis)];
        };
        return Vec3(slope(0), slope(1), slope(2));
    };
    const Index3 near = nearestVoxel(point);
    const Vec3 away = point - centreOf(near);
    const double share = length(away);
    return share < 1e-3 ? at(near)
                        : at(near) * (1 - share) + at(nearestVoxel(centreOf(near) + normalised(away))) * share;
}

} // namespace tarn::surfaces
