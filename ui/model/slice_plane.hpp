#pragma once

#include "core/volume/label_map.hpp"
#include "core/volume/orientation.hpp"

#include <QPointF>
#include <QSize>

namespace tarn::ui {

enum class Plane : std::uint8_t { Axial, Coronal, Sagittal };

/// Unit vectors, in millimetres along the index axes.
using Directions = std::array<Vec3, 3>;
inline constexpr Directions kIndexAxes{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};

/// How a scan lies on the screen in one of the three radiological views.
///
/// A slice is a raster of cells with (0, 0) at its top left corner: one for each voxel, or squares of the finest
/// spacing if it is oblique. Slices count from 0 towards Left, Posterior or Superior. Nothing that is drawn depends on
/// the order in which the file stores its axes.
class SlicePlane {
public:
    SlicePlane(const Grid& grid, Plane plane);
    /// Across one of the turned `axes`, as upright as that allows, and with a slice through the voxel `point`.
    SlicePlane(const Grid& grid, Plane plane, const Directions& axes, const Vec3& point);

    bool operator==(const SlicePlane&) const = default;

    [[nodiscard]] bool isOblique() const { return isOblique_; }
    [[nodiscard]] QSize cells() const { return {counts_[0], counts_[1]}; }
    [[nodiscard]] std::size_t cellCount() const { return std::size_t{1} * counts_[0] * counts_[1]; }
    [[nodiscard]] QSizeF cellMillimetres() const { return {millimetres_[0], millimetres_[1]}; }
    [[nodiscard]] int sliceCount() const { return counts_[2]; }
    /// The index axis that it lies across before it is turned.
    [[nodiscard]] std::size_t normalAxis() const { return normalAxis_; }
    /// To the right, downwards, and to the next slice.
    [[nodiscard]] const Directions& directions() const { return directions_; }

    [[nodiscard]] int sliceOf(const Vec3& voxel) const { return static_cast<int>(std::lround(along(2, voxel))); }
    /// Whether `voxel` is nearer to that slice than to any other.
    [[nodiscard]] bool holds(const Vec3& voxel, int slice) const { return sliceOf(voxel) == slice; }
    [[nodiscard]] Vec3 toVoxel(QPointF cell, int slice) const;
    [[nodiscard]] QPointF toCell(const Vec3& voxel) const { return {along(0, voxel) + 0.5, along(1, voxel) + 0.5}; }

    /// Calls `visit(cell number, position)` row by row, for the cells that lie in the scan.
    template <class Visit>
    void forEachPosition(int slice, const Visit& visit) const {
        for (int row = 0; row < counts_[1]; ++row) {
            const Vec3 start = toVoxel({0.5, row + 0.5}, slice);
            const auto [first, end] = columnsInside(start);
            for (int column = first; column < end; ++column) {
                visit(std::size_t{1} * row * counts_[0] + column, start + steps_[0] * column);
            }
        }
    }

    /// The same with `visit(cell number, offset of the nearest voxel)`.
    template <class Visit>
    void forEachCell(int slice, const Visit& visit) const {
        if (isOblique_) {
            forEachPosition(slice, [&](std::size_t cell, const Vec3& voxel) {
                visit(cell, extent_.offset(extent_.clamp(nearestVoxel(voxel))));
            });
            return;
        }
        const auto first = static_cast<std::ptrdiff_t>(extent_.offset(nearestVoxel(toVoxel({0.5, 0.5}, slice))));
        const std::ptrdiff_t across = signedStride(steps_[0]);
        const std::ptrdiff_t down = signedStride(steps_[1]);
        const QSize size = cells();
        std::size_t cell = 0;
        for (int row = 0; row < size.height(); ++row) {
            for (int column = 0; column < size.width(); ++column) {
                visit(cell++, static_cast<std::size_t>(first + row * down + column * across));
            }
        }
    }

private:
    /// In cells or slices from the origin.
    [[nodiscard]] double along(std::size_t direction, const Vec3& voxel) const {
        return dot(scaled(voxel - origin_, spacing_), directions_[direction]) / millimetres_[direction];
    }
    [[nodiscard]] std::pair<int, int> columnsInside(const Vec3& rowStart) const;
    [[nodiscard]] std::ptrdiff_t signedStride(const Vec3& step) const;

    Extent extent_;
    Vec3 spacing_;
    std::size_t normalAxis_ = 2;
    bool isOblique_ = false;
    /// The centre of the first cell of the first slice, in voxel coordinates.
    Vec3 origin_;
    /// For each direction: how many cells or slices there are, and the step between two, also in voxels.
    Directions directions_;
    std::array<int, 3> counts_{};
    Vec3 millimetres_;
    std::array<Vec3, 3> steps_;
};

} // namespace tarn::ui
