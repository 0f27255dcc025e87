#pragma once

#include "core/ift/marker_segmentation.hpp"

namespace tarn {

/// Whether a run from scratch would be slow enough to be worth one.
[[nodiscard]] bool needsCoarsePreview(const Extent& extent, const SegmentationSettings& settings);

/// The method's result on about half a million of the voxels, enlarged again. Markers keep their
/// labels. Like LiveSegmentation, it knows nothing of existing labels.
[[nodiscard]] Segmentation segmentCoarsely(const Volume& image, const LabelMap& markers,
                                           const SegmentationSettings& settings, Progress& progress);

} // namespace tarn
