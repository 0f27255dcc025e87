#pragma once

#include "ui/model/display.hpp"
#include "ui/services/action_registry.hpp"

namespace tarn::ui {

/// Contrast, and how labels and markers are drawn.
[[nodiscard]] QWidget* makeDisplayPanel(OpenDocument& document, Display& display, ActionRegistry& actions);
/// A row that names the filters, and offers the way back. It is there only while the views do not show the scan itself.
[[nodiscard]] QWidget* makeFilterNotice(OpenDocument& document, ActionRegistry& actions);
/// Picks the time point that is shown and segmented. Hidden for a scan that has only one.
[[nodiscard]] QWidget* makeFrameSelector(OpenDocument& document);

} // namespace tarn::ui
