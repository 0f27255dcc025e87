#pragma once

#include "core/io/dicom/slice.hpp"

#include <span>

namespace tarn::dicom {

/// What may tell how far apart the slices of a segmentation are. Its frames cannot, since empty slices have none.
struct SpacingClues {
    /// 0 if it is not stated.
    double spacing = 0;
    double thickness = 1;
    std::optional<Grid> meantFor;
};

/// An orthogonal grid around the frames of a segmentation, and where each goes in it.
class FramePlacement {
public:
    /// There is at least one position. Throws Error if the grid would be too large.
    FramePlacement(std::span<const Vec3> positions, const Layout& layout, const SpacingClues& clues);

    [[nodiscard]] const Grid& grid() const { return grid_; }
    /// Whether every frame is just one slice of it.
    [[nodiscard]] bool isExact() const { return isExact_; }
    /// The voxels that the first pixel of a frame goes to: one in each slice that the frame stands for.
    [[nodiscard]] std::vector<Index3> cornersOf(const Vec3& position) const;

private:
    /// How far the frame at `depths_[index]` counts, towards the one before it or the one after.
    [[nodiscard]] double reachOf(std::size_t index, int side) const;

    Grid grid_;
    bool isExact_ = false;
    Index3 frameSize_;
    double thickness_;
    /// Along the normal, each once and in order.
    std::vector<double> depths_;
};

} // namespace tarn::dicom
