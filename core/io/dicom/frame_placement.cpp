#include "core/io/dicom/frame_placement.hpp"

namespace tarn::dicom {
namespace {

constexpr double kSameDepth = 1e-3;

/// The distance between the slices of `grid` that lie across `normal`, if any do.
std::optional<double> sliceGapOf(const std::optional<Grid>& grid, const Vec3& normal) {
    for (std::size_t axis = 0; grid && !grid->assumed && axis < 3; ++axis) {
        if (std::abs(dot(grid->axes[axis], normal)) > 0.9999) {
            return grid->spacing[axis];
        }
    }
    return std::nullopt;
}

/// With slices `gap` apart, and pixels and slices where those of a frame at `anchor` would be.
Grid gridAroundFrames(std::span<const Vec3> positions, const Layout& layout, const Vec3& anchor, double gap) {
    const std::array steps{layout.columnStep, layout.rowStep, layout.normal() * gap};
    const Grid lattice = Grid::fromSteps({1, 1, 1}, steps, anchor);
    Box corners;
    for (const Vec3& position : positions) {
        corners.include(nearestVoxel(lattice.toVoxel(position)));
    }
    const auto spanOf = [&](std::size_t axis) { return std::int64_t{corners.upper[axis]} - corners.lower[axis]; };
    return Grid::fromSteps({spanOf(0) - 1 + layout.columns, spanOf(1) - 1 + layout.rows, spanOf(2)}, steps,
                           lattice.toPatient(centreOf(corners.lower)));
}

} // namespace

FramePlacement::FramePlacement(std::span<const Vec3> positions, const Layout& layout, const SpacingClues& clues)
    : frameSize_{layout.columns, layout.rows, 1}, thickness_(std::max(clues.spacing, clues.thickness)) {
    const Vec3 normal = layout.normal();
    for (const Vec3& position : positions) {
        depths_.push_back(dot(position, normal));
    }
    std::ranges::sort(depths_);
    depths_.erase(std::unique(depths_.begin(), depths_.end(), [](double a, double b) { return b - a <= kSameDepth; }),
                  depths_.end());
    const double span = depths_.back() - depths_.front();
    double smallest = depths_.size() > 1 ? span : thickness_;
    for (std::size_t i = 1; i < depths_.size(); ++i) {
        smallest = std::min(smallest, depths_[i] - depths_[i - 1]);
    }
    const Vec3 lowest = std::ranges::min(positions, {}, [&](const Vec3& position) { return dot(position, normal); });
    const auto ofImage = sliceGapOf(clues.meantFor, normal);
    const bool framesTouch = depths_.size() > 1 && std::abs(smallest / clues.thickness - 1) < 0.02;
    for (const double gap : {clues.spacing, framesTouch ? 0 : ofImage.value_or(0), clues.thickness, smallest}) {
        const double steps = gap > 0 ? std::round(span / gap) : 0;
        const double exact = steps > 0 ? span / steps : gap;
        if (gap > 0 && std::abs(exact / gap - 1) < 0.02) {
            grid_ = gridAroundFrames(positions, layout, lowest, exact);
            isExact_ = std::ranges::all_of(positions, [&](const Vec3& position) {
                const Vec3 place = grid_.toVoxel(position);
                return std::hypot(place[0], place[1]) < 0.25 && std::abs(place[2] - std::round(place[2])) < 0.1 &&
                       (steps > 0 || span == 0);
            });
        }
        if (isExact_) {
            return;
        }
    }
    grid_ = gridAroundFrames(positions, layout, ofImage && clues.meantFor ? clues.meantFor->origin : lowest,
                             ofImage.value_or(smallest));
}

double FramePlacement::reachOf(std::size_t index, int side) const {
    const auto gapAfter = [this](std::ptrdiff_t i) {
        return i >= 0 && i + 1 < std::ssize(depths_) ? depths_[i + 1] - depths_[i] : 0;
    };
    const std::ptrdiff_t own = static_cast<std::ptrdiff_t>(index) - (side < 0 ? 1 : 0);
    // A gap much wider than those beside it holds empty slices.
    const bool isBridged =
        gapAfter(own) > 0 && gapAfter(own) < 1.6 * std::max({gapAfter(own - 1), gapAfter(own + 1), thickness_});
    return (isBridged ? gapAfter(own) : std::max(thickness_, grid_.spacing[2])) / 2;
}

std::vector<Index3> FramePlacement::cornersOf(const Vec3& position) const {
    const Vec3 place = grid_.toVoxel(position);
    Index3 corner{};
    for (std::size_t axis = 0; axis < 3; ++axis) { // A half must not round out of the grid.
        corner[axis] = std::clamp(nearestVoxel(place)[axis], 0, grid_.extent[axis] - frameSize_[axis]);
    }
    if (isExact_) {
        return {corner};
    }
    const std::size_t index =
        std::ranges::lower_bound(depths_, dot(position, grid_.axes[2]) - 2 * kSameDepth) - depths_.begin();
    const auto sliceAt = [&](int side) { // A slice halfway between two frames goes to the upper one.
        const double edge = place[2] + side * reachOf(std::min(index, depths_.size() - 1), side) / grid_.spacing[2];
        return std::ceil(edge - 1e-6);
    };
    const int end =
        index + 1 >= depths_.size() ? grid_.extent[2] : static_cast<int>(std::min<double>(sliceAt(1), grid_.extent[2]));
    std::vector<Index3> corners;
    for (corner[2] = static_cast<int>(std::max(sliceAt(-1), 0.0)); corner[2] < end; ++corner[2]) {
        corners.push_back(corner);
    }
    return corners;
}

} // namespace tarn::dicom
