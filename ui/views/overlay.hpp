#pragma once

#include "core/measure/intensity.hpp"
#include "ui/views/slice_plane.hpp"

#include <QColor>

#include <functional>

namespace tarn::ui {

/// What a panel shows over the slices in place of the labels. It is immutable, and colours one slice at a time, so
/// replacing it costs nothing however large the volume is.
struct Overlay {
    /// A colour for each cell, as in SliceLayers.
    std::function<std::vector<QRgb>(const SlicePlane& plane, int slice)> colours;
    /// What the status bar says of the voxel at an offset.
    std::function<QString(std::size_t offset)> describe;
    /// For an overlay of segments, so that it can be drawn over voxels from elsewhere.
    std::function<QRgb(Label)> colourOfSegment{};
    std::function<QString(Label)> describeSegment{};
};

/// For a volume of 32-bit segment numbers. `colour` is not asked about 0.
[[nodiscard]] std::shared_ptr<const Overlay> segmentOverlay(const Volume& segments, std::function<QRgb(Label)> colour,
                                                            std::function<QString(Label)> describe);

[[nodiscard]] std::shared_ptr<const Overlay> thresholdOverlay(const Volume& image, ValueRange range);

/// `part` in the accent colour, within a faint `whole`.
[[nodiscard]] std::shared_ptr<const Overlay> regionOverlay(const LabelMap& whole, const LabelMap& part);

/// How a segment looks while others are selected.
[[nodiscard]] inline QRgb dimmed(QRgb colour) {
    return qRgba(qRed(colour), qGreen(colour), qBlue(colour), 80);
}

} // namespace tarn::ui
