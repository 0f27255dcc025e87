#include "ui/surfaces/label_field.hpp"

#include <numeric>

namespace tarn::surfaces {

Sampling::Sampling(const Grid& grid, int sampleStride) : stride(sampleStride) {
    const double coarsest = std::max({grid.spacing[0], grid.spacing[1], grid.spacing[2]});
    for (std::size_t axis = 0; axis < 3; ++axis) {
        const double sigma = std::clamp(0.8 * coarsest / grid.spacing[axis], 1.0, 4.0);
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
    const int stride = sampling.stride;
    for (int z = std::max(box.lower[2], 0); z < box.upper[2] && z * stride < volume[2]; ++z) {
        for (int y = std::max(box.lower[1], 0); y < box.upper[1] && y * stride < volume[1]; ++y) {
            const std::size_t row = volume.offset({0, y * stride, z * stride});
            const auto firstSampleFrom = [&](std::size_t offset) {
                return std::clamp((static_cast<int>(offset - row) + stride - 1) / stride, box.lower[0], box.upper[0]);
            };
            labels.forEachRun(row, row + volume[0], [&](const LabelMap::Run& run) {
                if (run.label == label) {
                    const int first = firstSampleFrom(run.begin);
                    std::fill_n(inside_.data() + offset({first, y, z}), firstSampleFrom(run.end) - first, 1);
                }
            });
        }
    }
    std::copy(inside_.begin(), inside_.end(), blurred_.begin());
    for (std::size_t axis = 0; axis < 3; ++axis) {
        blur(axis, sampling.kernels[axis]);
    }
}

/// Treats the box as one long line. That is wrong within a kernel's radius of its faces, where nothing is read.
void LabelField::blur(std::size_t axis, std::span<const float> kernel) {
    constexpr std::size_t kBlock = 2048; // Stays in the cache across the taps.
    const std::size_t stride = extent_.stride(axis);
    const std::size_t margin = kernel.size() / 2 * stride;
    Buffer<float> result(blurred_.size());
    for (std::size_t begin = margin; begin + margin < result.size(); begin += kBlock) {
        const std::size_t count = std::min(kBlock, result.size() - margin - begin);
        float* const out = &result[begin];
        for (std::size_t tap = 0; tap < kernel.size(); ++tap) {
            const float* const in = &blurred_[begin - margin + tap * stride];
            const float weight = kernel[tap];
            for (std::size_t i = 0; i < count; ++i) {
                out[i] += weight * in[i];
            }
        }
    }
    blurred_ = std::move(result);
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
