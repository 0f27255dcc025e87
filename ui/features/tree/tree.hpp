#pragma once

#include "ui/model/active_object.hpp"
#include "ui/model/tree_browser.hpp"
#include "ui/services/file_exporter.hpp"
#include "ui/services/panel.hpp"

namespace tarn::ui {

struct TreeMenus {
    QMenu* selection;
    QMenu* exports;
};

/// Adds building a tree and finding a segment to the Segment menu, and then two submenus for others to fill.
[[nodiscard]] TreeMenus addTreeMenus(OpenDocument& document, Jobs& jobs, Notices& notices, ActionRegistry& actions);
/// What can be done with the selection: proofreading, and turning it into a label or markers.
void addTreeActions(OpenDocument& document, ActiveObject& active, Jobs& jobs, Notices& notices, TreeBrowser& browser,
                    ActionRegistry& actions, QMenu& menu);
/// Writes a hierarchy's cut, selection, tree and notes.
void addTreeExports(OpenDocument& document, TreeBrowser& browser, FileExporter& files, ActionRegistry& actions,
                    QMenu& menu);

/// Shows the hierarchy: as a tree here, and as colours in the slices and the 3D view.
[[nodiscard]] Panel* makeTreePanel(OpenDocument& document, Crosshair& crosshair, Display& display, Jobs& jobs,
                                   Notices& notices, ActionRegistry& actions, TreeBrowser& browser,
                                   const TreeMenus& menus);
/// The objects of the current cut, as a table that follows the selection and sets it.
[[nodiscard]] QWidget* makeCutList(OpenDocument& document, Jobs& jobs, TreeBrowser& browser,
                                   const QList<QAction*>& menu);
/// Adds the review of doubtful merges to `menu`, and returns the line that guides it, which is hidden until then.
[[nodiscard]] QWidget* makeMergeReview(OpenDocument& document, Crosshair& crosshair, Jobs& jobs, Notices& notices,
                                       TreeBrowser& browser, ActionRegistry& actions, QMenu& menu);
/// The slider, and the threshold and the segment count as numbers. Each of the three sets the cut.
[[nodiscard]] QWidget* makeCutControl(TreeBrowser& browser);

} // namespace tarn::ui
