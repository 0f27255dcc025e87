#pragma once

class QWidget;

namespace tarn::ui {

class ActionRegistry;

void addHelpActions(QWidget& window, ActionRegistry& actions);

} // namespace tarn::ui
