#pragma once

#include "ui/tools/tool.hpp"

namespace tarn::ui {

/// Measures lengths. The lines stay on their slices, and are part of the project.
void addRulerTool(ToolBox& tools, Workspace& workspace, ActionRegistry& actions);

} // namespace tarn::ui
