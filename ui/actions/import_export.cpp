#include "ui/actions/import_export.hpp"

#include "core/ift/marker_segmentation.hpp"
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
    QString name = toQt(fileOf(scan.path).filename());
    for (const std::string& extension : readableExtensions()) {
        if (name.endsWith(toQt(extension), Qt::CaseInsensitive)) {
            return name.chopped(std::ssize(extension));
        }
    }
    return name;
}

bool endsInOneOf(const QString& path, const std::vector<std::string>& extensions) {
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
    for (const Layer layer : {Layer::Labels, Layer::Markers}) {
        const bool isLabels = layer == Layer::Labels;
        addWork({[this, layer] { return workspace_->document().isUnsaved(layer); },
                 isLabels ? tr("the labels") : tr("the markers"), (isLabels ? labels : markers)->text().remove('&'),
                 [this, layer](const auto& then) { exportLayer(layer, then); }});
    }
}

bool ImportExport::hasUnsavedWork() const {
    return workspace_->hasDocument() &&
           std::any_of(work_.begin(), work_.end(), [](const Work& work) { return work.isUnsaved(); });
}

void ImportExport::afterSavingWork(const std::function<void()>& proceed) {
    if (!hasUnsavedWork()) {
        proceed();
        return;
    }
    std::vector<Work> unsaved;
    QStringList descriptions;
    for (const Work& work : work_) {
        if (work.isUnsaved()) {
            unsaved.push_back(work);
            descriptions << work.description;
        }
    }
    QMessageBox box(QMessageBox::Warning, tr("Unsaved Work"),
                    tr("You have not exported %1.").arg(descriptions.join(tr(" or "))),
                    QMessageBox::Save | QMessageBox::Discard | QMessageBox::Cancel, window_);
    box.button(QMessageBox::Save)->setText(unsaved.front().saveButton);
    box.button(QMessageBox::Discard)->setText(tr("Discard"));
    box.setDefaultButton(QMessageBox::Save);
    const int answer = box.exec();
    if (answer == QMessageBox::Save) {
        unsaved.front().save([this, proceed] { afterSavingWork(proceed); });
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
                    workspace_->markSaved(layer, content);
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
    const bool markers = layer == Layer::Markers;
    const Annotation annotation = workspace_->annotation();
    const auto content = std::make_shared<LabelMap>(layerOf(annotation, layer));
    // A preview or an outdated result is never exported. The exact one is made first, and then shown too.
    const bool rerun = !markers && annotation.needsExactRun();
    const auto write = [=, scan = workspace_->document().scan()](const std::filesystem::path& path,
                                                                 Progress& progress) {
        if (rerun) {
            *content =
                segmentFromMarkers(scan.volume, annotation.markers, annotation.settingsForRun(), progress).labels;
        }
        writeLabels(path, *content, scan, progress);
    };
    const auto written = [=, this] {
        const LabelSource exact = annotation.sourceNow(LabelSource::Kind::Exact);
        if (rerun && workspace_->annotation().needsExactRun() &&
            workspace_->annotation().sourceNow(exact.kind) == exact) {
            workspace_->amend([&](Annotation& a) { std::tie(a.labels, a.source) = std::tie(*content, exact); });
        }
        workspace_->markSaved(layer, *content);
    };
    exportFile({.title = markers ? tr("Export Markers") : tr("Export Labels"),
                .suffix = markers ? "-markers" : "-labels",
                .extensions = writableExtensions(),
                .write = write,
                .written = written,
                .then = then,
                .note = markers ? tr("OUT is label %1.").arg(workspace_->annotation().table.background()) : QString()});
}

void ImportExport::exportFile(const ExportRequest& request) {
    const QString path = askExportPath(request);
    if (path.isEmpty()) {
        return;
    }
    if (QFileInfo::exists(path) && QFileInfo(path) == QFileInfo(toQt(fileOf(workspace_->document().scan().path)))) {
        emit workspace_->failed(tr("%1: this is the scan itself; export under another name").arg(path));
        return;
    }
    folder_ = QFileInfo(path).path();
    workspace_->fileJobs().enqueue(
        tr("Exporting"), [this, request, path, id = workspace_->documentId()](Progress& progress) {
            progress.begin("Write");
            request.write(toPath(path), progress);
            return [=, this] {
                if (request.written && id == workspace_->documentId()) {
                    request.written();
                    emit workspace_->savedStateChanged();
                }
                emit workspace_->confirmed(tr("Exported %1. %2").arg(QFileInfo(path).fileName(), request.note));
                if (request.then) {
                    request.then();
                }
            };
        });
}

QString ImportExport::askExportPath(const ExportRequest& request) {
    QFileDialog dialog(window_, request.title, folder());
    QStringList filters;
    for (const std::string& extension : request.extensions) {
        filters << tr("%1 files (*%1)").arg(toQt(extension));
    }
    dialog.setAcceptMode(QFileDialog::AcceptSave);
    dialog.setNameFilters(filters);
    // Without an extension, because Qt would turn "a.nii.gz" into "a.nii.nrrd" when the format is changed.
    dialog.selectFile(scanName(workspace_->document().scan()) + request.suffix);
    while (dialog.exec() == QDialog::Accepted) {
        QString path = dialog.selectedFiles().front();
        if (endsInOneOf(path, request.extensions)) {
            return path;
        }
        path += toQt(request.extensions[std::max<qsizetype>(0, filters.indexOf(dialog.selectedNameFilter()))]);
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
    const QString besideScan = QFileInfo(toQt(fileOf(workspace_->document().scan().path))).absolutePath();
    const bool usable = QFileInfo(besideScan).isWritable() && !besideScan.startsWith("/usr/");
    if (!folder_.isEmpty()) {
        return folder_;
    }
    return usable ? besideScan : QDir::homePath();
}

} // namespace tarn::ui
