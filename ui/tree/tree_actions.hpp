#pragma once

#include "ui/tools/painting.hpp"
#include "ui/tree/tree_browser.hpp"

class QMenu;

namespace tarn::ui {

class ActionRegistry;

/// What can be done with the selection: proofreading, and turning it into a label or markers.
class TreeActions : public QObject {
    Q_OBJECT

public:
    TreeActions(Workspace& workspace, TreeBrowser& browser, ActionRegistry& actions, QMenu& menu);

signals:
    /// One of the actions was triggered.
    void used();

private:
    void editTree(const QString& name, const std::function<void(TreeEdits&)>& change);
    void split();
    void name();
    void toggleChecked();
    void useSelection(const QString& name, Layer layer, Side side);

    Workspace* workspace_;
    TreeBrowser* browser_;
    QWidget* window_;
};

} // namespace tarn::ui
