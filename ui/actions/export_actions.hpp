#pragma once

namespace tarn::ui {

class ActionRegistry;
class FileExporter;
class Workspace;

/// Labels, markers, surfaces, statistics, the label table and a screenshot.
void addExportActions(Workspace& workspace, ActionRegistry& actions, FileExporter& exporter);

} // namespace tarn::ui
