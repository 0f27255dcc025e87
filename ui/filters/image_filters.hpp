#pragma once

namespace tarn::ui {

class ActionRegistry;
class FileExporter;
class Workspace;

/// The operators that give an image. It stands in for the scan, in the views and in every run, until it is undone or
/// the user goes back to the scan.
void addImageFilters(Workspace& workspace, ActionRegistry& actions);

/// Going back to the scan, and exporting what stands in for it.
void addFilteredImageActions(Workspace& workspace, ActionRegistry& actions, FileExporter& exporter);

} // namespace tarn::ui
