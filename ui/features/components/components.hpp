#pragma once

#include "ui/model/active_object.hpp"
#include "ui/model/crosshair.hpp"
#include "ui/model/jobs.hpp"
#include "ui/services/file_exporter.hpp"
#include "ui/services/panel.hpp"

namespace tarn::ui {

/// Finds connected components, lists them, and turns some of them into a label or a marker.
[[nodiscard]] Panel* makeComponentPanel(OpenDocument& document, Crosshair& crosshair, Display& display,
                                        ActiveObject& active, Jobs& jobs, Notices& notices, ActionRegistry& actions,
                                        FileExporter& files);

} // namespace tarn::ui
