#pragma once

#include "core/document/label_table.hpp"
#include "core/measure/label_statistics.hpp"

namespace tarn {

/// With a header. The columns of intensities are empty where there are none.
[[nodiscard]] std::string statisticsCsv(std::span<const LabelStatistics> rows, const LabelStyles& styles);

} // namespace tarn
