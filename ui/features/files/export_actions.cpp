#include "ui/features/files/files.hpp"

#include "core/io/mask_folder.hpp"
#include "core/io/object_files.hpp"
#include "core/io/tables/tables.hpp"
#include "core/volume/label_conversion.hpp"
#include "ui/surfaces/closed_meshes.hpp"

#include <QFileDialog>

namespace tarn::ui {
namespace {

using FilePath = std::filesystem::path;

void exportLabels(const OpenDocument& document, FileExporter& exporter) {
    auto extensions = imageExtensions();
    if (document.scan().provenance.dicomSeries) {
        extensions.emplace(extensions.begin() + 1, kDicomSegExtension);
    }
    exporter.exportAnnotation({tr("Export Labels"), "-labels", extensions},
                              [](const FilePath& path, const Scan& scan, const Annotation& a, Progress& progress) {
                                  writeLayer(path, a.labels, scan, a, progress);
                              });
}

void exportStructures(const OpenDocument& /*document*/, FileExporter& exporter) {
    exporter.exportAnnotation({tr("Export RT Structures"), "-structures", {std::string(kDicomSegExtension)}},
                              [](const FilePath& path, Scan scan, const Annotation& a, Progress& progress) {
                                  scan.provenance.asStructureSet = true;
                                  writeLayer(path, a.labels, scan, a, progress);
                              });
}

/// Into a new or empty folder.
void exportEachObject(QWidget& window, FileExporter& exporter, const FileExporter::WriteAnnotation& write) {
    if (const QString folder =
            QFileDialog::getExistingDirectory(&window, tr("Choose an Empty Folder"), exporter.folder());
        !folder.isEmpty()) {
        exporter.exportAnnotation({.title = {}, .suffix = {}, .extensions = {}, .path = toPath(folder)}, write);
    }
}

void addObjectFileActions(OpenDocument& document, ActionRegistry& actions, FileExporter& exporter) {
    QMenu& menu = *actions.menu(Menu::File).addMenu(tr("Export Objects As"));
    QAction* const structures = actions.add(
        menu, {.id = "exportStructures", .text = tr("&RT Structures…"), .tip = tr("Contours on a DICOM series")},
        [&] { exportStructures(document, exporter); });
    QAction* const masks = actions.add(menu, {.id = "exportMasks", .text = tr("A &Mask Each…")}, [&] {
        exportEachObject(actions.window(), exporter,
                         [](const FilePath& path, Scan scan, const Annotation& a, Progress& progress) {
                             scan.provenance.styles = a.table.objects();
                             writeMaskFiles(path, {a.labels}, scan.volume.grid(), scan.provenance, progress);
                         });
    });
    QAction* const meshes = actions.add(menu, {.id = "exportMeshFiles", .text = tr("An &STL File Each…")}, [&] {
        exportEachObject(actions.window(), exporter,
                         [](const FilePath& path, const Scan& scan, const Annotation& a, Progress& progress) {
                             writeMeshFiles(path, surfaces::closedMeshes(a.labels, scan.volume.grid(), progress),
                                            a.table.objects());
                         });
    });
    QObject::connect(&document, &OpenDocument::changed, &menu, [=, &document] {
        masks->setEnabled(!document.annotation().labels.empty());
        meshes->setEnabled(masks->isEnabled());
        structures->setEnabled(masks->isEnabled() && document.scan().provenance.dicomSeries);
    });
}

void exportMarkers(const OpenDocument& document, FileExporter& exporter) {
    exporter.exportFile({.title = tr("Export Markers"),
                         .suffix = "-markers",
                         .extensions = imageExtensions(),
                         .note = tr("OUT is label %1.").arg(document.annotation().table.background())},
                        [scan = document.scan(), a = document.annotation()](const FilePath& path, Progress& progress) {
                            writeLayer(path, a.markers, scan, a, progress);
                        });
}

void exportSurfaces(const OpenDocument& /*document*/, FileExporter& exporter) {
    exporter.exportAnnotation({tr("Export Surfaces"), "-surfaces", meshExtensions()},
                              [](const FilePath& path, const Scan& scan, const Annotation& a, Progress& progress) {
                                  writeMeshes(path, surfaces::closedMeshes(a.labels, scan.volume.grid(), progress),
                                              a.table.objects());
                              });
}

void exportStatistics(const OpenDocument& /*document*/, FileExporter& exporter) {
    exporter.exportAnnotation({tr("Export Statistics"), "-statistics", {".csv"}},
                              [](const FilePath& path, const Scan& scan, const Annotation& a, Progress&) {
                                  writeWhole(path, statisticsCsv(measureObjects({a.labels}, scan.volume.grid(),
                                                                                scan.volume.frame(a.settings.frame)),
                                                                 a.table.objects()));
                              });
}

void exportLabelTable(const OpenDocument& document, FileExporter& exporter) {
    exporter.exportFile({tr("Export the Label Table"), "-names", labelTableExtensions()},
                        [styles = document.annotation().table.objects()](const FilePath& path, Progress&) {
                            writeLabelTable(path, styles);
                        });
}

} // namespace

void writeLayer(const std::filesystem::path& path, const LabelMap& layer, const Scan& scan,
                const Annotation& annotation, Progress& progress) {
    Provenance provenance = scan.provenance;
    provenance.frame = annotation.settings.frame;
    provenance.styles = annotation.table.objects();
    if (const Label out = annotation.table.background(); layer.voxelCounts().contains(out)) {
        provenance.styles[out] = annotation.table.style(out);
    }
    writeLabels(path, toVolume(layer, scan.volume.grid()), provenance, progress);
}

void addExportActions(OpenDocument& document, ActionRegistry& actions, FileExporter& exporter) {
    actions.menu(Menu::File).addSeparator();
    const auto add = [&](const ActionSpec& spec, void (*act)(const OpenDocument&, FileExporter&),
                         LabelMap Annotation::* needed) {
        QAction* const action = actions.add(Menu::File, spec, [&document, &exporter, act] { act(document, exporter); });
        if (needed != nullptr) {
            QObject::connect(&document, &OpenDocument::changed, action, [&document, action, needed] {
                action->setEnabled(!(document.annotation().*needed).empty());
            });
        }
    };
    QAction* const labels = actions.add(
        Menu::File,
        {.id = "exportLabels",
         .text = tr("&Export Labels…"),
         .shortcuts = {QKeySequence("Ctrl+E")},
         .icon = "export",
         .tip =
             tr("As a label volume on exactly the scan's grid, or as DICOM SEG. With only a tree, its current cut.")},
        [&document, &actions, &exporter] {
            document.annotation().labels.empty() ? actions.action("exportCut")->trigger()
                                                 : exportLabels(document, exporter);
        });
    QObject::connect(&document, &OpenDocument::changed, labels, [&document, labels] {
        labels->setEnabled(!document.annotation().labels.empty() || document.annotation().hierarchy);
    });
    add({.id = "exportMarkers", .text = tr("Export &Markers…"), .shortcuts = {QKeySequence("Ctrl+Shift+E")}},
        exportMarkers, &Annotation::markers);
    add({.id = "exportSurfaces", .text = tr("Export Sur&faces…")}, exportSurfaces, &Annotation::labels);
    add({.id = "exportStatistics", .text = tr("Export S&tatistics…")}, exportStatistics, &Annotation::labels);
    add({.id = "exportLabelTable", .text = tr("Export Label Ta&ble…")}, exportLabelTable, nullptr);
    addObjectFileActions(document, actions, exporter);
    // Only the views: the title, the messages and the status bar can show file names, and those can name a patient.
    actions.add(
        Menu::File,
        {.id = "screenshot", .text = tr("Export Scree&nshot…"), .shortcuts = {Qt::Key_F12}, .needs = Needs::Document},
        [&window = actions.window(), &exporter] {
            exporter.exportFile({tr("Export a Screenshot"), "-views", {".png"}},
                                [picture = window.findChild<QWidget*>("views")->grab().toImage()](
                                    const FilePath& path, Progress&) { writePng(path, picture); });
        });
}

} // namespace tarn::ui
