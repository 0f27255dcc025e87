#pragma once

#include "ui/features/files/scan_opener.hpp"
#include "ui/model/visible_slices.hpp"
#include "ui/services/action_registry.hpp"

#include <QStatusBar>

namespace tarn::ui {

/// The position, value and label under the pointer, and the progress of the running job with its Cancel button.
[[nodiscard]] QStatusBar* makeStatusBar(OpenDocument& document, Crosshair& crosshair, Display& display,
                                        VisibleSlices& slices, Jobs& jobs, Notices& notices, ActionRegistry& actions);
/// What the window shows with nothing open: how to segment, and how to get a scan.
[[nodiscard]] QWidget* makeWelcomePage(const ActionRegistry& actions, ScanOpener& opener);

} // namespace tarn::ui
