#pragma once

#include "core/adaptive/question.hpp"

namespace tarn::adaptive {

/// What lies in a field.
struct View {
    /// The scan, and any further images.
    std::vector<Cube<float>> images;
    CellMask withinScan;
    /// The markers.
    CellMask inside;
    CellMask outside;
    /// The markers, or else the label's core. A box has no such cell.
    CellMask surelyInside;
    /// The cells that show what the object and its surroundings look like: those, or a box and a frame around it.
    CellMask likelyInside;
    CellMask likelyOutside;
    /// It is 1 in the label to correct and -1 around it, or 0 throughout.
    Cube<float> label;
    /// It is 2 in a box or an outline and -1 around it, and fades with the distance from its slice.
    Cube<float> drawn;
    /// The markers that contradict the label, and whether they add to it.
    CellMask complaint;
    bool complaintAdds = true;
    /// It grows with the field's size in millimetres, and is 0 where that is unknown.
    float size = 0;
    /// Whether the scan's values lie as Hounsfield units do.
    bool isCt = false;
};

[[nodiscard]] View viewThrough(const Field& field, const Question& question);

} // namespace tarn::adaptive
