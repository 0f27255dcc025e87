#pragma once

#include "ui/model/tree_browser.hpp"
#include "ui/services/action_registry.hpp"
#include "ui/services/file_exporter.hpp"

namespace tarn::ui {

/// Parcellating a time series, and the two exports that only a parcellation has.
void addParcelActions(OpenDocument& document, Jobs& jobs, Notices& notices, ActionRegistry& actions,
                      TreeBrowser& browser, FileExporter& files, QMenu& exportMenu);
/// Under the views, while the tree is a parcellation: the selected parcels' time courses, and the scores against k.
[[nodiscard]] QWidget* makeParcelPlots(OpenDocument& document, Jobs& jobs, TreeBrowser& browser);
/// The numbers of parcels that are scored: 1, 2, 3, 5, 7, 10, 15 and so on, and the one on show.
[[nodiscard]] std::vector<std::size_t> countsToScore(const TreeBrowser& browser);

} // namespace tarn::ui
