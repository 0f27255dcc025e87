#pragma once

namespace tarn::ui {

class ActionRegistry;
class Workspace;

/// Reshaping, locking and accepting the active object.
void addFinishingActions(Workspace& workspace, ActionRegistry& actions);

} // namespace tarn::ui
