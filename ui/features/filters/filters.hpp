#pragma once

#include "ui/model/active_object.hpp"
#include "ui/model/crosshair.hpp"
#include "ui/model/display.hpp"
#include "ui/services/action_registry.hpp"
#include "ui/services/file_exporter.hpp"

namespace tarn::ui {

/// An entry of the Filters menu for each operator. An image that one gives stands in for the scan, in the views and in
/// every run, until it is undone or the user goes back to the scan.
void addOperatorActions(OpenDocument& document, Crosshair& crosshair, Display& display, ActiveObject& active,
                        Jobs& jobs, Notices& notices, ActionRegistry& actions);
/// Going back to the scan, and exporting what stands in for it.
void addFilteredImageActions(OpenDocument& document, ActionRegistry& actions, FileExporter& exporter);

} // namespace tarn::ui
