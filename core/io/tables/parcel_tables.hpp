#pragma once

#include "core/parcellation/scores.hpp"

#include <string>

namespace tarn {

/// One row for each number of parcels. A score that is not defined is an empty cell.
[[nodiscard]] std::string scoresCsv(std::span<const ParcelScores> rows);

/// One row for each frame, and one column for each parcel.
[[nodiscard]] std::string timeCoursesCsv(const std::vector<std::vector<double>>& courses, double frameSeconds);

} // namespace tarn
