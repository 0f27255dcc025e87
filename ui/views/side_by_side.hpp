#pragma once

#include "ui/views/slice_view.hpp"

namespace tarn::ui {

/// The same slice of each image, with one crosshair and one zoom.
class SideBySide : public QWidget {
public:
    SideBySide(OpenDocument& document, Crosshair& crosshair, Display& display, VisibleSlices& slices, ToolBox& tools);

    /// Starts with the plane and the zoom of `view`.
    void showLike(const SliceView& view);
    void fit() { views_.front()->fit(); }

private:
    void followImages();

    OpenDocument* document_;
    std::vector<SliceView*> views_;
    Plane plane_ = Plane::Axial;
};

} // namespace tarn::ui
