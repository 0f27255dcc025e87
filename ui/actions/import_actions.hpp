#pragma once

#include "core/io/image_files.hpp"

#include <QObject>

namespace tarn::ui {

class ActionRegistry;
class FileExporter;
class Workspace;

/// Markers, labels and label tables from files, each as an undoable edit.
class ImportActions : public QObject {
    Q_OBJECT

public:
    ImportActions(Workspace& workspace, ActionRegistry& actions, FileExporter& exporter);

private:
    /// `read` runs on the worker, and returns what to do with the result.
    void importFile(const QString& title, const QString& patterns,
                    const std::function<std::function<void()>(const std::filesystem::path&, Progress&)>& read);
    void importVolume(const QString& title, void (ImportActions::*adopt)(const LabelFile&));
    void adoptMarkers(const LabelFile& file);
    void adoptLabels(const LabelFile& file);

    QWidget* window_;
    Workspace* workspace_;
    FileExporter* exporter_;
};

} // namespace tarn::ui
