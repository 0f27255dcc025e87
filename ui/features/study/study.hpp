#pragma once

#include "ui/model/active_object.hpp"
#include "ui/model/crosshair.hpp"
#include "ui/services/file_exporter.hpp"
#include "ui/services/panel.hpp"

namespace tarn::ui {

/// The study's images, and the active object's measurements in them.
[[nodiscard]] Panel* makeStudyPanel(OpenDocument& document, Crosshair& crosshair, Display& display,
                                    ActiveObject& active, Jobs& jobs, Notices& notices, ActionRegistry& actions);

/// The list of images, and the controls for the chosen one.
[[nodiscard]] QWidget* makeImageList(OpenDocument& document, Display& display, Jobs& jobs, Notices& notices,
                                     ActionRegistry& actions);
/// Layouts, switching, aligning and removing. Returns their menu.
QMenu& addImageActions(OpenDocument& document, Display& display, Jobs& jobs, Notices& notices, ActionRegistry& actions);
/// Runs `change` on the worker, on a copy of the image with that id, and makes the outcome an undo step. `change`
/// returns what to tell the user.
void changeImage(OpenDocument& document, Jobs& jobs, Notices& notices, int id, const QString& name,
                 const std::function<QString(FurtherImage&, Progress&)>& change);

/// The patient's number, the study's date and the series at the end of the tool bar, and the switch that hides them.
void addIdentity(OpenDocument& document, ActionRegistry& actions);

void addReportAction(OpenDocument& document, const Display& display, ActionRegistry& actions, FileExporter& exporter);

} // namespace tarn::ui
