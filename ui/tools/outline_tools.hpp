#pragma once

#include "ui/tools/tool.hpp"

namespace tarn::ui {

/// The polygon and the live wire. Both gather an outline on one slice, and fill it when it is closed.
void addOutlineTools(ToolBox& tools, Workspace& workspace, ActionRegistry& actions);

} // namespace tarn::ui
