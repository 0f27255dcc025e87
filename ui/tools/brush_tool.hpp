#pragma once

#include "ui/tools/tool.hpp"

namespace tarn::ui {

/// The marker brush, the eraser, and the size that they share.
void addBrushTools(ToolBox& tools, Workspace& workspace, ActionRegistry& actions);

/// Paints and erases the result, with the same size.
void addLabelBrush(ToolBox& tools, Workspace& workspace, ActionRegistry& actions);

} // namespace tarn::ui
