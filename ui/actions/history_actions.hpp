#pragma once

namespace tarn::ui {

class ActionRegistry;
class Workspace;

/// Undo, redo, and clearing a layer.
void addHistoryActions(Workspace& workspace, ActionRegistry& actions);

} // namespace tarn::ui
