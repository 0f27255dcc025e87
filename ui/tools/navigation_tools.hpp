#pragma once

#include "ui/tools/tool.hpp"

namespace tarn::ui {

/// The crosshair and the contrast tool.
void addNavigationTools(ToolBox& tools, Workspace& workspace);

} // namespace tarn::ui
