#pragma once

#include "core/io/image_files.hpp"

class QWidget;

namespace tarn::ui {

/// Lists the series with their thumbnails. Returns the index of the chosen one, or nothing.
[[nodiscard]] std::optional<std::size_t> pickSeries(QWidget& window, const std::vector<SeriesChoice>& series);

} // namespace tarn::ui
