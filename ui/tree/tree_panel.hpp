#pragma once

#include "ui/panels/highlighter.hpp"
#include "ui/panels/panel.hpp"
#include "ui/tree/tree_browser.hpp"

class QLabel;
class QLineEdit;
class QMenu;
class QTreeView;

namespace tarn::ui {

class HierarchyDialog;
class FileExporter;
class TreeModel;

/// Builds a hierarchy and shows it: as a tree here, and as colours in the slices and the 3D view.
class TreePanel : public Panel {
    Q_OBJECT

public:
    TreePanel(Workspace& workspace, ActionRegistry& actions, FileExporter& files);

    [[nodiscard]] TreeBrowser& browser() { return *browser_; }

    [[nodiscard]] bool worksStreamed() const override { return true; }

private:
    void layOut(ActionRegistry& actions, QMenu& selectionMenu, QMenu& exportMenu);
    void build();
    void search();
    void selectRows();
    void showTree();
    void showSelection();
    void presentViews();

    TreeBrowser* browser_;
    TreeModel* model_;
    QTreeView* view_;
    QLineEdit* search_;
    QLabel* summary_;
    HierarchyDialog* dialog_;
    Highlighter highlighter_;
    /// The view and the browser are being brought into line, and neither should answer the other.
    bool syncing_ = false;
};

} // namespace tarn::ui
