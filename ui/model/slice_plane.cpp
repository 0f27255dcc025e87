#include "ui/model/slice_plane.hpp"

namespace tarn::ui {

SlicePlane::SlicePlane(const Grid& grid, Plane plane) : extent_(grid.extent), spacing_(grid.spacing) {
    const auto [left, posterior, superior] = nearestAxes(grid);
    right_ = plane == Plane::Sagittal ? posterior : left;
    down_ = plane == Plane::Axial ? posterior : superior.opposite();
    normal_ = std::array{superior, posterior, left}[static_cast<std::size_t>(plane)];
}

int SlicePlane::sliceOf(const Index3& voxel) const {
    return static_cast<int>(along(normal_, voxel[normal_.axis]));
}

Index3 SlicePlane::movedToSlice(Index3 voxel, int slice) const {
    voxel[normal_.axis] = static_cast<int>(along(normal_, slice));
    return voxel;
}

Vec3 SlicePlane::toVoxel(QPointF cell, int slice) const {
    Vec3 voxel;
    voxel[right_.axis] = along(right_, cell.x() - 0.5);
    voxel[down_.axis] = along(down_, cell.y() - 0.5);
    voxel[normal_.axis] = along(normal_, slice);
    return voxel;
}

QPointF SlicePlane::toCell(const Vec3& voxel) const {
    return {along(right_, voxel[right_.axis]) + 0.5, along(down_, voxel[down_.axis]) + 0.5};
}

} // namespace tarn::ui
