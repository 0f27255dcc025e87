#pragma once

#include "ui/model/open_document.hpp"

namespace tarn::ui {

class ActionRegistry;

/// Undo, redo, and clearing a layer.
void addHistoryActions(OpenDocument& document, ActionRegistry& actions);

} // namespace tarn::ui
