#pragma once

#include "core/measure/intensity.hpp"
#include "core/volume/label_map.hpp"

#include <optional>

namespace tarn {

struct LabelStatistics {
    Label label = 0;
    std::size_t voxels = 0;
    double millilitres = 0;
    /// In patient millimetres.
    Vec3 centroid;
    Box bounds;

    /// Of the image's finite values under the label. The others mean nothing if there are none.
    std::size_t valueCount = 0;
    double mean = 0;
    /// Of those values as a population, not as a sample.
    double deviation = 0;
    ValueRange range;
};

/// `image`, if there is one, is a single frame on `grid`.
[[nodiscard]] std::vector<LabelStatistics> measureLabels(const LabelMap& labels, const Grid& grid,
                                                         const std::optional<Volume>& image);

} // namespace tarn
