#pragma once

#include "ui/tools/tool.hpp"

namespace tarn::ui {

/// Draws the box that limits a segmentation.
void addBoxTool(ToolBox& tools, Workspace& workspace, ActionRegistry& actions);

} // namespace tarn::ui
