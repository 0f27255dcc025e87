#pragma once

#include "ui/views/slice_layers.hpp"

class QPainter;

// Images in colour, and over each other.
namespace tarn::ui {

/// An image, and how to draw it.
struct Coat {
    StudyImage image;
    ImageLook look;

    [[nodiscard]] bool operator==(const Coat& other) const;
};

/// The images that a view shows, from the bottom up: the one with the id `only`, or else as the layout has it. Empty if
/// that is just the scan in grey.
[[nodiscard]] std::vector<Coat> coatsOf(const OpenDocument& document, const Display& display,
                                        std::optional<int> only = {});

/// One slice of a scan on `grid`. Each image is interpolated from its own grid. Over another, its darkest values are
/// clear.
[[nodiscard]] ColourPlanes fusedLayer(std::span<const Coat> coats, const Grid& grid, const SlicePlane& plane,
                                      int slice);

/// At the right edge of `view`.
void drawColourBar(QPainter& painter, const Coat& coat, const QRectF& view);

} // namespace tarn::ui
