#pragma once

#include "core/volume/layers.hpp"
#include "core/volume/progress.hpp"

namespace tarn {

/// How well a segmentation matches a reference.
struct Agreement {
    /// For each label that either has.
    std::map<Label, double> dice;

    // These do not depend on how segments are numbered. As is usual in connectomics, they leave out the voxels that the
    // reference does not label, and take 0 in the segmentation as one more segment.

    /// The two halves of the variation of information, in bits: what splits add, and what merges add.
    double splitBits = 0;
    double mergeBits = 0;
    /// One minus the F-score over pairs of voxels in the same segment.
    double adaptedRandError = 0;
};

/// Both have the same extent.
[[nodiscard]] Agreement compareLabels(const LabelMap& labels, const LabelMap& reference, const Progress& progress = {});

/// For each label that either has, where objects may overlap.
[[nodiscard]] std::map<Label, double> diceOfWholeObjects(const Layers& layers, const Layers& reference);

} // namespace tarn
