#pragma once

#include <QWidget>

namespace tarn::ui {

class ActionRegistry;

/// What the window shows with nothing open: how to segment, and how to get a scan.
[[nodiscard]] QWidget* makeWelcomePage(const ActionRegistry& actions);

} // namespace tarn::ui
