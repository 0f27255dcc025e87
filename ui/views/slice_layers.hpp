#pragma once

#include "ui/shell/workspace.hpp"
#include "ui/views/slice_plane.hpp"

#include <QImage>

namespace tarn::ui {

/// One slice, a value for each cell. A colour layer is empty if it has nothing to show, and 0 where it is clear.
struct SliceLayers {
    QSize cells;
    std::vector<std::uint8_t> grey;
    std::vector<QRgb> labels;
    std::vector<QRgb> markers;
};

[[nodiscard]] std::vector<std::uint8_t> greyLayer(const Volume& volume, const SlicePlane& plane, int slice,
                                                  ValueRange contrast);
[[nodiscard]] std::vector<QRgb> colourLayer(const LabelMap& labels, const LabelTable& table, const SlicePlane& plane,
                                            int slice);

/// Draws the layers at the screen's own resolution, with the slice covering `area`, in device pixels. The scan is
/// interpolated. Labels and markers keep their exact voxel edges, and outlines are `lineWidth` pixels at any zoom.
[[nodiscard]] QImage composeSlice(const SliceLayers& layers, const DisplaySettings& display, QSize pixels, QRectF area,
                                  int lineWidth);

} // namespace tarn::ui
