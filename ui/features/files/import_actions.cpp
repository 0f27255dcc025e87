#include "ui/features/files/files.hpp"

#include "core/io/object_files.hpp"
#include "core/volume/error.hpp"

#include <QFileDialog>
#include <QInputDialog>

namespace tarn::ui {
namespace {

/// Each action and each job holds a copy.
struct ImportActions {
    OpenDocument& document;
    Jobs& jobs;
    Notices& notices;
    FileExporter& exporter;
    QWidget& window;

    /// `read` runs on the worker, and returns what to do with the result.
    void importFile(const QString& title, const QString& patterns,
                    const std::function<std::function<void()>(const std::filesystem::path&, Progress&)>& read) const {
        const QString path = QFileDialog::getOpenFileName(&window, title, exporter.folder(),
                                                          tr("Known formats (%1);;All files (*)").arg(patterns));
        if (path.isEmpty()) {
            return;
        }
        exporter.rememberFolderOf(path);
        jobs.files().enqueue(tr("Importing"), [=, *this, id = document.id()](Progress& progress) {
            return [*this, id, adopt = read(toPath(path), progress)] {
                if (id == document.id()) {
                    adopt();
                }
            };
        });
    }

    void importVolume(const QString& title, void (ImportActions::*adopt)(const LabelFile&) const) const {
        importFile(title, filePatterns(readableExtensions()) + " *.dcm",
                   [*this, adopt, grid = document.grid()](const std::filesystem::path& path, Progress& progress) {
                       const LabelFile file = readLabels(path, grid, progress);
                       if (file.labels.empty()) {
                           throw FileError(path, "every voxel on the scan is 0, so there is nothing to import");
                       }
                       return [*this, adopt, file] {
                           (this->*adopt)(file);
                           notices.notify(file.notices);
                       };
                   });
    }

    void adoptMarkers(const LabelFile& file) const {
        const auto counts = file.labels.voxelCounts();
        QStringList choices{tr("None of them")};
        for (const auto& [label, count] : counts) {
            choices << QString::number(label);
        }
        std::optional<Label> background = document.annotation().table.background();
        if (!counts.contains(*background)) {
            bool chosen = false;
            const QString answer =
                QInputDialog::getItem(&window, tr("Import Markers"), tr("Which label is the OUT marker?"), choices,
                                      counts.size() == 2 ? 2 : 0, false, &chosen);
            if (!chosen) {
                return;
            }
            background = answer == choices.front() ? std::nullopt : std::optional(answer.toUInt());
        }
        document.edit(tr("Import Markers"),
                      [&](Annotation& annotation) { annotation.adoptMarkers(file.labels, background, file.styles); });
    }

    void adoptLabels(const LabelFile& file) const {
        document.edit(tr("Import Labels"), [&](Annotation& annotation) {
            annotation.adoptStyles(file.styles);
            annotation.setLabels(file.labels);
        });
    }
};

} // namespace

void addImportActions(OpenDocument& document, Jobs& jobs, Notices& notices, ActionRegistry& actions,
                      FileExporter& exporter) {
    const ImportActions act{document, jobs, notices, exporter, actions.window()};
    actions.menu(Menu::File).addSeparator();
    actions.add(Menu::File, {.id = "importMarkers", .text = tr("Import Mar&kers…")},
                [act] { act.importVolume(tr("Import Markers"), &ImportActions::adoptMarkers); });
    actions.add(Menu::File, {.id = "importLabels", .text = tr("&Import Labels…")},
                [act] { act.importVolume(tr("Import Labels"), &ImportActions::adoptLabels); });
    actions.add(Menu::File,
                {.id = "importLabelTable",
                 .text = tr("Import &Label Table…"),
                 .tip = tr("Names and colours from ITK-SNAP or 3D Slicer")},
                [act] {
                    act.importFile(tr("Import a Label Table"), filePatterns(labelTableExtensions()),
                                   [act](const std::filesystem::path& path, Progress&) {
                                       return [act, styles = readLabelTable(path)] {
                                           act.document.edit(tr("Import Label Table"),
                                                             [&](Annotation& a) { a.adoptStyles(styles); });
                                       };
                                   });
                });
}

} // namespace tarn::ui
