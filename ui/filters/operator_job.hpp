#pragma once

#include "core/operators/distance.hpp"
#include "ui/shell/workspace.hpp"

namespace tarn::ui {

class OptionDialog;

/// Runs an operator in the worker, with its time and memory on the overlay.
void runOperator(Workspace& workspace, const QString& name,
                 const std::function<JobRunner::Finish(const OperatorContext&)>& work);

[[nodiscard]] std::function<Metric()> addMetricChoice(OptionDialog& dialog);

} // namespace tarn::ui
