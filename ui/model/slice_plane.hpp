#pragma once

#include "core/volume/label_map.hpp"
#include "core/volume/orientation.hpp"

#include <QPointF>
#include <QSize>

namespace tarn::ui {

enum class Plane : std::uint8_t { Axial, Coronal, Sagittal };

/// How a scan's index axes lie on the screen in one of the three radiological views.
///
/// A slice is a raster of cells, one for each voxel, with (0, 0) at its top left corner. Slices count from 0 towards
/// Left, Posterior or Superior. Nothing that is drawn depends on the order in which the file stores its axes.
class SlicePlane {
public:
    SlicePlane(const Grid& grid, Plane plane);

    [[nodiscard]] QSize cells() const { return {extent_[right_.axis], extent_[down_.axis]}; }
    [[nodiscard]] std::size_t cellCount() const { return extent_.voxelCount() / sliceCount(); }
    [[nodiscard]] QSizeF cellMillimetres() const { return {spacing_[right_.axis], spacing_[down_.axis]}; }
    [[nodiscard]] std::size_t normalAxis() const { return normal_.axis; }
    [[nodiscard]] int sliceCount() const { return extent_[normal_.axis]; }

    [[nodiscard]] int sliceOf(const Index3& voxel) const;
    [[nodiscard]] Index3 movedToSlice(Index3 voxel, int slice) const;
    [[nodiscard]] Vec3 toVoxel(QPointF cell, int slice) const;
    [[nodiscard]] QPointF toCell(const Vec3& voxel) const;

    /// Calls `visit(cell number, voxel offset)` row by row.
    template <class Visit>
    void forEachCell(int slice, const Visit& visit) const {
        const auto first = static_cast<std::ptrdiff_t>(extent_.offset(nearestVoxel(toVoxel({0.5, 0.5}, slice))));
        const std::ptrdiff_t across = signedStride(right_);
        const std::ptrdiff_t down = signedStride(down_);
        const QSize size = cells();
        std::size_t cell = 0;
        for (int row = 0; row < size.height(); ++row) {
            for (int column = 0; column < size.width(); ++column) {
                visit(cell++, static_cast<std::size_t>(first + row * down + column * across));
            }
        }
    }

private:
    /// Between an index and its place along a screen direction. It is its own inverse.
    [[nodiscard]] double along(DirectedAxis directed, double position) const {
        return directed.reversed ? extent_[directed.axis] - 1 - position : position;
    }

    [[nodiscard]] std::ptrdiff_t signedStride(DirectedAxis directed) const {
        return static_cast<std::ptrdiff_t>(extent_.stride(directed.axis)) * (directed.reversed ? -1 : 1);
    }

    Extent extent_;
    Vec3 spacing_;
    DirectedAxis right_;
    DirectedAxis down_;
    DirectedAxis normal_;
};

} // namespace tarn::ui
