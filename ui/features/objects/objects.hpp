#pragma once

#include "ui/model/active_object.hpp"
#include "ui/model/crosshair.hpp"
#include "ui/model/jobs.hpp"
#include "ui/services/action_registry.hpp"

namespace tarn::ui {

/// The list of objects, in which the user picks the one to paint, and the actions that manage them.
[[nodiscard]] QWidget* makeObjectList(OpenDocument& document, ActiveObject& active, ActionRegistry& actions);
/// Reshaping, locking and accepting the active object.
void addFinishingActions(OpenDocument& document, Crosshair& crosshair, ActiveObject& active, Jobs& jobs,
                         Notices& notices, ActionRegistry& actions);

} // namespace tarn::ui
