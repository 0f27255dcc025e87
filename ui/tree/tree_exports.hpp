#pragma once

#include "ui/tree/tree_browser.hpp"

class QMenu;

namespace tarn::ui {

class ActionRegistry;
class ImportExport;

/// Writes a hierarchy's cut, selection, tree and notes, and counts proofreading as unsaved work until they are written.
class TreeExports : public QObject {
    Q_OBJECT

public:
    TreeExports(Workspace& workspace, TreeBrowser& browser, ImportExport& files, ActionRegistry& actions, QMenu& menu);

private:
    /// `table` gives each segment's label in the file. It is made on the worker.
    void exportVolume(const QString& title, const QString& suffix, const std::function<std::vector<Label>()>& table);
    void exportTree(const std::function<void()>& then);
    void exportNotes(const std::function<void()>& then);

    Workspace* workspace_;
    TreeBrowser* browser_;
    ImportExport* files_;
    Proofreading saved_;
};

} // namespace tarn::ui
