#pragma once

#include "core/system/output_file.hpp"
#include "ui/tree/tree_browser.hpp"

class QMenu;

namespace tarn::ui {

class ActionRegistry;
class FileExporter;
struct ExportRequest;

/// Writes a hierarchy's cut, selection, tree and notes.
class TreeExports : public QObject {
    Q_OBJECT

public:
    TreeExports(Workspace& workspace, TreeBrowser& browser, FileExporter& files, ActionRegistry& actions, QMenu& menu);

private:
    /// `table` gives each segment's label in the file. It is made on the worker.
    void exportVolume(const QString& title, const QString& suffix, const std::function<std::vector<Label>()>& table);
    void exportCsv(ExportRequest request, const std::function<void(OutputFile&)>& write);

    Workspace* workspace_;
    TreeBrowser* browser_;
    FileExporter* files_;
};

} // namespace tarn::ui
