#include "ui/actions/import_export.hpp"

#include "ui/actions/scan_opener.hpp"
#include "ui/shell/action_registry.hpp"
#include "ui/shell/qt_conversions.hpp"
#include "ui/shell/workspace.hpp"

#include <QFileDialog>
#include <QInputDialog>
#include <QMenu>
#include <QMessageBox>
#include <QPushButton>

namespace tarn::ui {
namespace {

/// "head" for "head.nii.gz".
QString scanName(const Scan& scan) {
    QString name = toQt(scan.path.filename());
    for (const std::string& extension : readableExtensions()) {
        if (name.endsWith(toQt(extension), Qt::CaseInsensitive)) {
            return name.chopped(std::ssize(extension));
        }
    }
    return name;
}

bool hasWritableExtension(const QString& path) {
    const auto extensions = writableExtensions();
    return std::any_of(extensions.begin(), extensions.end(),
                       [&](const std::string& e) { return path.endsWith(toQt(e), Qt::CaseInsensitive); });
}

} // namespace

ImportExport::ImportExport(QWidget& window, Workspace& workspace, ActionRegistry& actions)
    : window_(&window), workspace_(&workspace) {
    actions.menu(Menu::File).addSeparator();
    actions.add(Menu::File, {.id = "importMarkers", .text = tr("Import Mar&kers…")},
                [this] { importLayer(Layer::Markers); });
    actions.add(Menu::File, {.id = "importLabels", .text = tr("&Import Labels…")},
                [this] { importLayer(Layer::Labels); });
    actions.menu(Menu::File).addSeparator();
    QAction* const labels = actions.add(Menu::File,
                                        {.id = "exportLabels",
                                         .text = tr("&Export Labels…"),
                                         .shortcuts = {tr("Ctrl+E"), tr("Ctrl+S")},
                                         .icon = "export",
                                         .tip = tr("As a label volume on exactly the scan's grid")},
                                        [this] { exportLayer(Layer::Labels); });
    QAction* const markers = actions.add(
        Menu::File, {.id = "exportMarkers", .text = tr("Export &Markers…"), .shortcuts = {tr("Ctrl+Shift+E")}},
        [this] { exportLayer(Layer::Markers); });
    connect(&workspace, &Workspace::annotationChanged, this, [this, labels, markers] {
        labels->setEnabled(!workspace_->annotation().labels.empty());
        markers->setEnabled(!workspace_->annotation().markers.empty());
    });
    connect(&workspace, &Workspace::documentOpened, this, [this] { folder_.clear(); });
}

void ImportExport::afterSavingWork(const std::function<void()>& proceed) {
    const auto unsaved = [this](Layer layer) {
        return workspace_->hasDocument() && workspace_->document().isUnsaved(layer);
    };
    if (!unsaved(Layer::Labels) && !unsaved(Layer::Markers)) {
        proceed();
        return;
    }
    const Layer first = unsaved(Layer::Labels) ? Layer::Labels : Layer::Markers;
    const QString labelsText = unsaved(Layer::Markers) ? tr("The labels and the markers have not been exported.")
                                                       : tr("The labels have not been exported.");
    QMessageBox box(QMessageBox::Warning, tr("Unsaved Work"),
                    first == Layer::Labels ? labelsText : tr("The markers have not been exported."),
                    QMessageBox::Save | QMessageBox::Discard | QMessageBox::Cancel, window_);
    box.button(QMessageBox::Save)->setText(first == Layer::Labels ? tr("Export Labels…") : tr("Export Markers…"));
    box.button(QMessageBox::Discard)->setText(tr("Discard"));
    box.setDefaultButton(QMessageBox::Save);
    const int answer = box.exec();
    if (answer == QMessageBox::Save) {
        exportLayer(first, [this, proceed] { afterSavingWork(proceed); });
    } else if (answer == QMessageBox::Discard) {
        proceed();
    }
}

void ImportExport::importLayer(Layer layer) {
    const QString title = layer == Layer::Markers ? tr("Import Markers") : tr("Import Labels");
    const QString filter = tr("Label volumes (%1)").arg(filePatterns(readableExtensions()));
    const QString path = QFileDialog::getOpenFileName(window_, title, folder(), filter);
    if (path.isEmpty()) {
        return;
    }
    folder_ = QFileInfo(path).path();
    workspace_->fileJobs().enqueue(
        tr("Importing"), [=, this, grid = workspace_->grid(), id = workspace_->documentId()](Progress& progress) {
            return [=, this, content = readLabels(toPath(path), grid, progress)] {
                if (id != workspace_->documentId()) {
                    return;
                }
                if (content.empty()) {
                    emit workspace_->failed(tr("%1: every voxel is 0, so there is nothing to import").arg(path));
                    return;
                }
                if (layer == Layer::Markers) {
                    adoptMarkers(content);
                } else {
                    workspace_->edit(title, [&](Annotation& annotation) { annotation.setLabels(content); });
                }
                if (layerOf(workspace_->annotation(), layer) == content) {
                    workspace_->markSaved(id, layer, content);
                }
            };
        });
}

void ImportExport::adoptMarkers(const LabelMap& markers) {
    const auto counts = markers.voxelCounts();
    QStringList choices{tr("None of them")};
    for (const auto& [label, count] : counts) {
        choices << QString::number(label);
    }
    std::optional<Label> background = workspace_->annotation().table.background();
    if (!counts.contains(*background)) {
        bool chosen = false;
        const QString answer =
            QInputDialog::getItem(window_, tr("Import Markers"), tr("Which label is the OUT marker?"), choices,
                                  counts.size() == 2 ? 2 : 0, false, &chosen);
        if (!chosen) {
            return;
        }
        background = answer == choices.front() ? std::nullopt : std::optional(answer.toUInt());
    }
    workspace_->edit(tr("Import Markers"),
                     [&](Annotation& annotation) { annotation.adoptMarkers(markers, background); });
}

void ImportExport::exportLayer(Layer layer, const std::function<void()>& then) {
    const QString path = askExportPath(layer);
    if (path.isEmpty()) {
        return;
    }
    const Scan scan = workspace_->document().scan();
    if (QFileInfo::exists(path) && QFileInfo(path) == QFileInfo(toQt(scan.path))) {
        emit workspace_->failed(tr("%1: this is the scan itself; export under another name").arg(path));
        return;
    }
    folder_ = QFileInfo(path).path();
    const Annotation& annotation = workspace_->annotation();
    QString done = tr("Exported %1").arg(QFileInfo(path).fileName());
    if (layer == Layer::Markers) {
        done += tr(". OUT is label %1.").arg(annotation.table.background());
    }
    workspace_->fileJobs().enqueue(tr("Exporting"), [=, this, content = layerOf(annotation, layer),
                                                     id = workspace_->documentId()](Progress& progress) {
        progress.begin("Write");
        writeLabels(toPath(path), content, scan, progress);
        return [=, this] {
            workspace_->markSaved(id, layer, content);
            emit workspace_->confirmed(done);
            if (then) {
                then();
            }
        };
    });
}

QString ImportExport::askExportPath(Layer layer) {
    const bool markers = layer == Layer::Markers;
    QFileDialog dialog(window_, markers ? tr("Export Markers") : tr("Export Labels"), folder());
    QStringList filters;
    for (const std::string& extension : writableExtensions()) {
        filters << tr("%1 files (*%1)").arg(toQt(extension));
    }
    dialog.setAcceptMode(QFileDialog::AcceptSave);
    dialog.setNameFilters(filters);
    // Without an extension, because Qt would turn "a.nii.gz" into "a.nii.nrrd" when the format is changed.
    dialog.selectFile(scanName(workspace_->document().scan()) + (markers ? "-markers" : "-labels"));
    while (dialog.exec() == QDialog::Accepted) {
        QString path = dialog.selectedFiles().front();
        if (hasWritableExtension(path)) {
            return path;
        }
        path += toQt(writableExtensions()[std::max<qsizetype>(0, filters.indexOf(dialog.selectedNameFilter()))]);
        QMessageBox question(QMessageBox::Warning, dialog.windowTitle(),
                             tr("%1 already exists. Replace it?").arg(QFileInfo(path).fileName()),
                             QMessageBox::Yes | QMessageBox::No, window_);
        question.setTextFormat(Qt::PlainText);
        question.setDefaultButton(QMessageBox::No);
        if (!QFileInfo::exists(path) || question.exec() == QMessageBox::Yes) {
            return path;
        }
    }
    return {};
}

QString ImportExport::folder() const {
    const QString besideScan = QFileInfo(toQt(workspace_->document().scan().path)).absolutePath();
    const bool usable = QFileInfo(besideScan).isWritable() && !besideScan.startsWith("/usr/");
    if (!folder_.isEmpty()) {
        return folder_;
    }
    return usable ? besideScan : QDir::homePath();
}

} // namespace tarn::ui
