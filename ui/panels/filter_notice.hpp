#pragma once

class QWidget;

namespace tarn::ui {

class ActionRegistry;
class Workspace;

/// A row that names the filters, and offers the way back. It is there only while the views do not show the scan itself.
[[nodiscard]] QWidget* makeFilterNotice(Workspace& workspace, ActionRegistry& actions);

} // namespace tarn::ui
