#pragma once

#include "core/adaptive/question.hpp"
#include "core/volume/progress.hpp"

namespace tarn::adaptive {

/// The object at the scan's resolution, labelled 1. Voxels that the network is sure of, and the markers, compete for
/// the others in an image foresting transform. Voxels without a finite value are left out. The field is not mirrored.
[[nodiscard]] LabelMap settleBorder(const Question& question, const Belief& given, MemoryMeter& meter,
                                    const Progress& progress);

} // namespace tarn::adaptive
