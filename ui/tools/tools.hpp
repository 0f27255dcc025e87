#pragma once

#include "ui/model/active_object.hpp"
#include "ui/model/crosshair.hpp"
#include "ui/model/display.hpp"
#include "ui/model/jobs.hpp"
#include "ui/views/tool.hpp"

namespace tarn::ui {

/// The crosshair and the contrast tool.
void addNavigationTools(ToolBox& tools, OpenDocument& document, Crosshair& crosshair, Display& display);
/// The marker brush, the eraser, and the size that they share.
void addBrushTools(ToolBox& tools, OpenDocument& document, ActiveObject& active, ActionRegistry& actions);

/// Paints and erases the result, with the same size.
void addLabelBrush(ToolBox& tools, OpenDocument& document, ActiveObject& active, ActionRegistry& actions);
/// Draws the box that limits a segmentation.
void addBoxTool(ToolBox& tools, OpenDocument& document, Notices& notices, ActionRegistry& actions);
/// The polygon and the live wire. Both gather an outline on one slice, and fill it when it is closed.
void addOutlineTools(ToolBox& tools, OpenDocument& document, Display& display, ActiveObject& active, Jobs& jobs,
                     Notices& notices, ActionRegistry& actions);
/// Measures lengths. The lines stay on their slices, and are part of the project.
void addRulerTool(ToolBox& tools, OpenDocument& document, ActionRegistry& actions);
/// Cuts a part off the active object.
void addScissorsTool(ToolBox& tools, OpenDocument& document, ActiveObject& active, Jobs& jobs, Notices& notices);
/// The switches for a ball in place of a disc, and for outlines that fill markers.
void addPaintingOptions(ActionRegistry& actions);
[[nodiscard]] bool paintsWithBall(const ActionRegistry& actions);
[[nodiscard]] bool fillsMarkers(const ActionRegistry& actions);
void addTurnTool(ToolBox& tools, OpenDocument& document, Crosshair& crosshair, Notices& notices,
                 ActionRegistry& actions);

/// For a tool that cannot work on an oblique slice. It tells the user, if it returns false.
bool checkStraight(const SliceView& view, Notices& notices);

} // namespace tarn::ui
