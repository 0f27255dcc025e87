#pragma once

#include "core/adaptive/looks.hpp"

// From the network's answers to the piece that a label gains or loses. Every question here has a label and a complaint.
namespace tarn::adaptive {

/// The radius of a ball of the label's volume, in millimetres, and at least a few voxels.
[[nodiscard]] double radiusOf(const Question& question);

/// What may be part of a change.
struct ChangeLimits {
    /// A cell takes part only if this much of it would change. The network draws every border a little differently,
    /// and along that film a piece would run round the whole object.
    double leastShare = 0;
    /// No cell takes part that is more than this many times as far from the label's border as the complaint is.
    std::optional<double> mostDepth{};
};

/// The cells that the complaint changes. They are joined to it.
struct Change {
    /// It is positive where the voxels should be as the complaint has them.
    Belief belief;
    CellMask cells;
    Box bounds;

    /// Whether a wider field might show more of it.
    [[nodiscard]] bool nearsFaces() const;
};

/// The cells that the limits allow to change. The field is not mirrored.
[[nodiscard]] CellMask changeableCells(const Field& field, const Question& question, const ChangeLimits& limits);

/// `belief` is in the object, on the field of the changeable cells.
[[nodiscard]] Change changeIn(Belief belief, const CellMask& changeable, const Question& question);

/// The change at the scan's resolution, labelled 1. Each of its pieces holds some of the complaint's markers.
[[nodiscard]] LabelMap settledPiece(Change change, const Question& question, const SearchContext& context);

/// If `piece` is to be gained and does not touch the label, it is found again as an object of its own. That may be a
/// second lesion, whose size the label says nothing about.
[[nodiscard]] LabelMap wholeIfApart(const LabelMap& piece, const Question& question, const SearchContext& context);

} // namespace tarn::adaptive
