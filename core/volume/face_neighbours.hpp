#pragma once

#include "core/volume/extent.hpp"

namespace tarn {

/// A voxel's offset. Volumes have fewer than 2^31 voxels.
using Position = std::uint32_t;

/// The six face neighbours of a voxel, without a branch or a division.
class FaceNeighbours {
public:
    explicit FaceNeighbours(const Extent& extent)
        : row_(extent[0]), slice_(static_cast<Position>(extent.stride(2))),
          lastSlice_(static_cast<Position>(extent.voxelCount()) - slice_), rowReciprocal_(reciprocal(row_)),
          sliceReciprocal_(reciprocal(slice_)) {}

    /// In the order -x, +x, -y, +y, -z, +z. Beyond the border the voxel stands in for its missing neighbour.
    std::array<Position, 6> operator()(Position voxel) const {
        const Position x = remainder(voxel, rowReciprocal_, row_);
        const Position inSlice = remainder(voxel, sliceReciprocal_, slice_);
        return {voxel - (x > 0 ? 1 : 0),
                voxel + (x + 1 < row_ ? 1 : 0),
                voxel - (inSlice >= row_ ? row_ : 0),
                voxel + (inSlice + row_ < slice_ ? row_ : 0),
                voxel - (voxel >= slice_ ? slice_ : 0),
                voxel + (voxel < lastSlice_ ? slice_ : 0)};
    }

private:
    // Lemire, Kaser and Kurz, "Faster remainder by direct computation" (2019).
    static std::uint64_t reciprocal(Position divisor) { return ~std::uint64_t{0} / divisor + 1; }

    static Position remainder(Position value, std::uint64_t reciprocal, Position divisor) {
        const std::uint64_t fraction = reciprocal * value;
        return static_cast<Position>((static_cast<__uint128_t>(fraction) * divisor) >> 64U);
    }

    Position row_;
    Position slice_;
    Position lastSlice_;
    std::uint64_t rowReciprocal_;
    std::uint64_t sliceReciprocal_;
};

} // namespace tarn
