#pragma once

namespace tarn::ui {

class ActionRegistry;
class Workspace;

/// The operators that give labels or segments.
void addLabelFilters(Workspace& workspace, ActionRegistry& actions);

} // namespace tarn::ui
