#pragma once

#include "core/volume/label_map.hpp"

// The face-connected pieces of each label. The time follows the runs, and not the voxels.
namespace tarn {

/// Each piece gets a label of its own, from 1 in raster order.
[[nodiscard]] LabelMap numberedPieces(const LabelMap& labels);

/// Those pieces that hold a voxel that `markers` labels.
[[nodiscard]] LabelMap markedPieces(const LabelMap& labels, const LabelMap& markers);

/// Each run of labelled voxels within a row.
[[nodiscard]] std::vector<Box> rowsOf(const LabelMap& labels);

} // namespace tarn
