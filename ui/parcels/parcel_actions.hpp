#pragma once

class QMenu;

namespace tarn::ui {

class ActionRegistry;
class FileExporter;
class TreeBrowser;
class Workspace;

/// Parcellating a time series, and the two exports that only a parcellation has.
void addParcelActions(Workspace& workspace, ActionRegistry& actions, TreeBrowser& browser, FileExporter& files,
                      QMenu& exportMenu);

} // namespace tarn::ui
