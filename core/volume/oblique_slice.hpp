#pragma once

#include "core/volume/grid.hpp"

namespace tarn {

/// A plane at any angle. Like all directions on slices, its normal is in millimetres along the index axes.
class ObliqueSlice {
public:
    /// `through` is in continuous voxel coordinates, and `normal` has length 1.
    ObliqueSlice(const Vec3& spacing, const Vec3& through, const Vec3& normal)
        : through_(through), rise_(scaled(normal, spacing)),
          reach_((std::abs(rise_[0]) + std::abs(rise_[1]) + std::abs(rise_[2])) / 2) {}

    /// In millimetres along the normal.
    [[nodiscard]] double heightOf(const Vec3& voxel) const { return dot(voxel - through_, rise_); }
    /// Whether it passes through the voxel. Those of consecutive slices leave no gap.
    [[nodiscard]] bool cuts(const Index3& voxel) const { return std::abs(heightOf(centreOf(voxel))) <= reach_; }

private:
    Vec3 through_;
    Vec3 rise_;
    double reach_;
};

} // namespace tarn
