#include "ui/model/slice_plane.hpp"

namespace tarn::ui {

SlicePlane::SlicePlane(const Grid& grid, Plane plane) : extent_(grid.extent), spacing_(grid.spacing) {
    const auto [left, posterior, superior] = nearestAxes(grid);
    const std::array directed{plane == Plane::Sagittal ? posterior : left,
                              plane == Plane::Axial ? posterior : superior.opposite(),
                              std::array{superior, posterior, left}[static_cast<std::size_t>(plane)]};
    normalAxis_ = directed[2].axis;
    for (std::size_t i = 0; i < 3; ++i) {
        const auto [axis, reversed] = directed[i];
        steps_[i][axis] = directions_[i][axis] = reversed ? -1 : 1;
        counts_[i] = extent_[axis];
        millimetres_[i] = spacing_[axis];
        origin_[axis] = reversed ? extent_[axis] - 1 : 0;
    }
}

SlicePlane::SlicePlane(const Grid& grid, Plane plane, const Directions& axes, const Vec3& point)
    : SlicePlane(grid, plane) {
    constexpr double kMostCells = 1200;
    const Vec3 upright = directions_[2];
    const double cosine = dot(axes[normalAxis_], upright);
    if (std::abs(cosine) > 1 - 1e-9) {
        return;
    }
    isOblique_ = true;
    const Vec3 size = scaled(centreOf(Box::of(extent_).upper), spacing_);
    const Vec3 middle = (size - spacing_) * 0.5;
    const double step = std::max(grid.finestSpacing(), length(size) / kMostCells);
    const Vec3 perMillimetre(1 / spacing_[0], 1 / spacing_[1], 1 / spacing_[2]);
    Vec3 first = middle;
    for (std::size_t i = 0; i < 3; ++i) {
        const Vec3 direction = turnedLike(directions_[i], upright, axes[normalAxis_] * (cosine < 0 ? -1 : 1));
        const double span = dot(size, {std::abs(direction[0]), std::abs(direction[1]), std::abs(direction[2])});
        directions_[i] = direction;
        counts_[i] = static_cast<int>(std::ceil(span / step));
        millimetres_[i] = step;
        steps_[i] = scaled(direction * step, perMillimetre);
        first = first - direction * (step * (counts_[i] - 1) / 2);
    }
    origin_ = scaled(first, perMillimetre);
    origin_ = origin_ + steps_[2] * (along(2, point) - std::clamp(sliceOf(point), 0, counts_[2] - 1));
}

Vec3 SlicePlane::toVoxel(QPointF cell, int slice) const {
    return origin_ + steps_[0] * (cell.x() - 0.5) + steps_[1] * (cell.y() - 0.5) + steps_[2] * slice;
}

std::pair<int, int> SlicePlane::columnsInside(const Vec3& rowStart) const {
    double first = 0;
    double last = counts_[0] - 1;
    for (std::size_t axis = 0; axis < 3; ++axis) {
        const double below = -0.5 - rowStart[axis];
        const double above = below + extent_[axis];
        if (const double step = steps_[0][axis]; step != 0) {
            first = std::max(first, std::min(below / step, above / step));
            last = std::min(last, std::max(below / step, above / step));
        } else if (below > 0 || above < 0) {
            return {};
        }
    }
    return first <= last ? std::pair(static_cast<int>(std::ceil(first)), static_cast<int>(last) + 1) : std::pair(0, 0);
}

std::ptrdiff_t SlicePlane::signedStride(const Vec3& step) const {
    std::ptrdiff_t stride = 0;
    for (std::size_t axis = 0; axis < 3; ++axis) {
        stride += static_cast<std::ptrdiff_t>(step[axis]) * static_cast<std::ptrdiff_t>(extent_.stride(axis));
    }
    return stride;
}

} // namespace tarn::ui
