#pragma once

#include "ui/model/active_object.hpp"
#include "ui/model/crosshair.hpp"
#include "ui/model/jobs.hpp"
#include "ui/services/action_registry.hpp"

namespace tarn::ui {

/// Adding, deleting, merging and splitting objects, and their pieces.
void addObjectEdits(OpenDocument& document, Crosshair& crosshair, const Display& display, ActiveObject& active,
                    Notices& notices, ActionRegistry& actions);
/// Picking, going to, hiding and locking them.
void addObjectFocus(OpenDocument& document, Crosshair& crosshair, Display& display, ActiveObject& active,
                    Notices& notices, ActionRegistry& actions);
/// The list of objects, in which the user picks the one to paint. It needs the actions of both.
[[nodiscard]] QWidget* makeObjectList(OpenDocument& document, Display& display, ActiveObject& active,
                                      ActionRegistry& actions);
/// Adds the Paint Over menu. The row is there only while that restricts the tools.
[[nodiscard]] QWidget* makePaintOverNotice(OpenDocument& document, const Display& display, ActiveObject& active,
                                           ActionRegistry& actions);
/// Reshaping, locking and accepting the active object.
void addFinishingActions(OpenDocument& document, Crosshair& crosshair, ActiveObject& active, Jobs& jobs,
                         Notices& notices, ActionRegistry& actions);

} // namespace tarn::ui
