#pragma once

#include "core/document/document.hpp"

#include <QObject>

namespace tarn::ui {

class ActionRegistry;
class Workspace;

struct ExportRequest {
    QString title;
    /// Follows the scan's name in the suggested file name.
    QString suffix;
    std::vector<std::string> extensions;
    /// Runs on the worker.
    std::function<void(const std::filesystem::path&, Progress&)> write;
    /// Called in this order once the file is there; `written` only if the same scan is still open.
    std::function<void()> written{};
    std::function<void()> then{};
    /// Added to the confirmation.
    QString note{};
};

/// A kind of work that closing would lose.
struct Work {
    std::function<bool()> isUnsaved;
    QString description;
    QString saveButton;
    /// Calls its argument if it succeeds.
    std::function<void(const std::function<void()>&)> save;
};

/// Moves markers and labels between the document and files, and keeps work that is in no file from being lost.
class ImportExport : public QObject {
    Q_OBJECT

public:
    ImportExport(QWidget& window, Workspace& workspace, ActionRegistry& actions);

    /// Calls `proceed` at once if nothing is unsaved. Otherwise asks, and calls it once the user has exported or
    /// discarded the work, or never.
    void afterSavingWork(const std::function<void()>& proceed);
    void addWork(Work work) { work_.push_back(std::move(work)); }
    [[nodiscard]] bool hasUnsavedWork() const;

    /// Asks for a name, and writes the file in the worker.
    void exportFile(const ExportRequest& request);

private:
    void importLayer(Layer layer);
    void adoptMarkers(const LabelMap& markers);
    void exportLayer(Layer layer, const std::function<void()>& then = {});
    [[nodiscard]] QString askExportPath(const ExportRequest& request);
    [[nodiscard]] QString folder() const;

    QWidget* window_;
    Workspace* workspace_;
    /// Of the last import or export for this scan.
    QString folder_;
    std::vector<Work> work_;
};

} // namespace tarn::ui
