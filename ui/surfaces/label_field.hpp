#pragma once

#include "core/volume/buffer.hpp"
#include "core/volume/grid.hpp"
#include "core/volume/label_map.hpp"

namespace tarn::surfaces {

/// How a label volume is sampled and blurred before its surfaces are traced.
struct Sampling {
    /// A sample stands for a cell of this many voxels along each axis.
    Index3 cell;
    /// A Gaussian for each axis. Finer axes get wider ones, which levels the terraces of thick slices.
    std::array<std::vector<float>, 3> kernels;

    Sampling(const Grid& grid, const Index3& cellSize);

    /// In voxels.
    [[nodiscard]] Vec3 positionOf(const Vec3& sample) const {
        return scaled(sample + Vec3(0.5, 0.5, 0.5), centreOf(cell)) - Vec3(0.5, 0.5, 0.5);
    }

    /// How many samples away a voxel still affects the surface along `axis`.
    [[nodiscard]] int reach(std::size_t axis) const { return static_cast<int>(kernels[axis].size() / 2) + 1; }
};

/// One label, blurred, within a box of samples that may reach past the volume.
class LabelField {
public:
    LabelField(const LabelMap& labels, Label label, const Box& box, const Sampling& sampling);

    /// Above one half exactly where the sample's cell has the label. Blurring thus moves the surface only between
    /// neighbouring samples, and never removes a thin structure or closes a gap. Where it would have, the level is
    /// mirrored: the thinner the structure, the nearer its surface comes to the faces of its voxels.
    [[nodiscard]] float level(const Index3& sample) const {
        constexpr float kMargin = 0.04F;
        const std::size_t i = offset(sample);
        const float away = std::max(std::abs(blurred_[i] - 0.5F), kMargin);
        return inside_[i] != 0 ? 0.5F + away : 0.5F - away;
    }

    /// Of the blurred label, in samples, at a point on the line between two neighbouring samples.
    [[nodiscard]] Vec3 gradient(const Vec3& point) const;

private:
    [[nodiscard]] std::size_t offset(const Index3& s) const {
        return extent_.offset({s[0] - lower_[0], s[1] - lower_[1], s[2] - lower_[2]});
    }
    /// Adds `share` to the samples of a row for each of their voxels from `begin` to `end`.
    void cover(int begin, int end, const Index3& row, int width, float share);

    Index3 lower_;
    Extent extent_;
    Buffer<std::uint8_t> inside_;
    Buffer<float> blurred_;
};

} // namespace tarn::surfaces
