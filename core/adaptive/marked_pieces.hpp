#pragma once

#include "core/volume/label_map.hpp"

namespace tarn::adaptive {

/// Those face-connected pieces of each label that hold a voxel that `markers` labels. The time follows the runs.
[[nodiscard]] LabelMap markedPieces(const LabelMap& labels, const LabelMap& markers);

} // namespace tarn::adaptive
