#pragma once

#include "ui/actions/scan_opener.hpp"

namespace tarn::ui {

/// Asks for the files that `tarn-cli hierarchy` wrote, and for an image to show under them.
[[nodiscard]] std::optional<OpenRequest> pickTreeFiles(QWidget& window);

} // namespace tarn::ui
