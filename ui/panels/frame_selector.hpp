#pragma once

class QWidget;

namespace tarn::ui {

class Workspace;

/// Picks the time point that is shown and segmented. Hidden for a scan that has only one.
[[nodiscard]] QWidget* makeFrameSelector(Workspace& workspace);

} // namespace tarn::ui
