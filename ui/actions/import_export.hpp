#pragma once

#include "core/document/document.hpp"

#include <QObject>

namespace tarn::ui {

class ActionRegistry;
class Workspace;

/// Moves markers and labels between the document and files, and keeps work that is in no file from being lost.
class ImportExport : public QObject {
    Q_OBJECT

public:
    ImportExport(QWidget& window, Workspace& workspace, ActionRegistry& actions);

    /// Calls `proceed` at once if nothing is unsaved. Otherwise asks, and calls it once the user has exported or
    /// discarded the work, or never.
    void afterSavingWork(const std::function<void()>& proceed);

private:
    void importLayer(Layer layer);
    void adoptMarkers(const LabelMap& markers);
    void exportLayer(Layer layer, const std::function<void()>& then = {});
    [[nodiscard]] QString askExportPath(Layer layer);
    [[nodiscard]] QString folder() const;

    QWidget* window_;
    Workspace* workspace_;
    /// Of the last import or export for this scan.
    QString folder_;
};

} // namespace tarn::ui
