#include "ui/actions/import_actions.hpp"

#include "core/io/label_tables.hpp"
#include "core/volume/error.hpp"
#include "ui/actions/file_exporter.hpp"
#include "ui/shell/action_registry.hpp"
#include "ui/shell/qt_conversions.hpp"
#include "ui/shell/workspace.hpp"

#include <QFileDialog>
#include <QInputDialog>
#include <QMenu>

namespace tarn::ui {

ImportActions::ImportActions(Workspace& workspace, ActionRegistry& actions, FileExporter& exporter)
    : window_(&actions.window()), workspace_(&workspace), exporter_(&exporter) {
    actions.menu(Menu::File).addSeparator();
    actions.add(Menu::File, {.id = "importMarkers", .text = tr("Import Mar&kers…")},
                [this] { importVolume(tr("Import Markers"), &ImportActions::adoptMarkers); });
    actions.add(Menu::File, {.id = "importLabels", .text = tr("&Import Labels…")},
                [this] { importVolume(tr("Import Labels"), &ImportActions::adoptLabels); });
    actions.add(Menu::File,
                {.id = "importLabelTable",
                 .text = tr("Import &Label Table…"),
                 .tip = tr("Names and colours from ITK-SNAP or 3D Slicer")},
                [this] {
                    importFile(tr("Import a Label Table"), filePatterns(labelTableExtensions()),
                               [this](const std::filesystem::path& path, Progress&) {
                                   return [this, styles = readLabelTable(path)] {
                                       workspace_->edit(tr("Import Label Table"),
                                                        [&](Annotation& a) { a.adoptStyles(styles); });
                                   };
                               });
                });
}

void ImportActions::importFile(
    const QString& title, const QString& patterns,
    const std::function<std::function<void()>(const std::filesystem::path&, Progress&)>& read) {
    const QString path = QFileDialog::getOpenFileName(window_, title, exporter_->folder(),
                                                      tr("Known formats (%1);;All files (*)").arg(patterns));
    if (path.isEmpty()) {
        return;
    }
    exporter_->rememberFolderOf(path);
    workspace_->fileJobs().enqueue(tr("Importing"), [=, this, id = workspace_->documentId()](Progress& progress) {
        return [this, id, adopt = read(toPath(path), progress)] {
            if (id == workspace_->documentId()) {
                adopt();
            }
        };
    });
}

void ImportActions::importVolume(const QString& title, void (ImportActions::*adopt)(const LabelFile&)) {
    importFile(title, filePatterns(readableExtensions()) + " *.dcm",
               [this, adopt, grid = workspace_->grid()](const std::filesystem::path& path, Progress& progress) {
                   const LabelFile file = readLabels(path, grid, progress);
                   if (file.labels.empty()) {
                       throw FileError(path, "every voxel on the scan is 0, so there is nothing to import");
                   }
                   return [this, adopt, file] {
                       (this->*adopt)(file);
                       workspace_->notify(file.notices);
                   };
               });
}

void ImportActions::adoptMarkers(const LabelFile& file) {
    const auto counts = file.labels.voxelCounts();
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
                     [&](Annotation& annotation) { annotation.adoptMarkers(file.labels, background, file.styles); });
}

void ImportActions::adoptLabels(const LabelFile& file) {
    workspace_->edit(tr("Import Labels"), [&](Annotation& annotation) {
        annotation.adoptStyles(file.styles);
        annotation.setLabels(file.labels);
    });
}

} // namespace tarn::ui
