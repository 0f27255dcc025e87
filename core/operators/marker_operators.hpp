#pragma once

#include "core/ift/marker_segmentation.hpp"
#include "core/ift/problem.hpp"

namespace tarn {

// The two marker methods that are plain cost functions on the general engine. Results are on the problem's own image.

/// f_peak. With imposition a marker's handicap is under every voxel, and without it just above its own voxel.
[[nodiscard]] Segmentation floodPeaks(const SegmentationProblem& problem, const Seeds& seeds, bool wantCosts,
                                      MemoryMeter& meter, Progress& progress);

/// Its weights on the gradient: an arc weighs the step at its end, plus one, so that markers can lie below them all.
/// Their image holds the steps, and counts on `meter` for as long as they last.
[[nodiscard]] ArcWeights gradientHeights(const SegmentationProblem& problem, MemoryMeter& meter, Progress& progress);

/// Relative fuzzy connectedness: f_max of one minus the affinity, which is learnt under the markers.
[[nodiscard]] Segmentation connectFuzzily(const SegmentationProblem& problem, const Seeds& seeds, bool wantCosts,
                                          MemoryMeter& meter, Progress& progress);

} // namespace tarn
