#include "ui/features/files/files.hpp"

#include "core/io/files/layered_scan.hpp"
#include "core/io/mask_folder.hpp"
#include "core/io/object_files.hpp"
#include "core/io/placement.hpp"
#include "core/io/tables/tables.hpp"
#include "ui/surfaces/closed_meshes.hpp"

#include <QFileDialog>
#include <QMessageBox>
#include <QPushButton>

namespace tarn::ui {
namespace {

using FilePath = std::filesystem::path;

/// With the annotation's names.
void writeLayers(const FilePath& path, const Layers& layers, const Scan& scan, const Annotation& annotation,
                 Progress& progress) {
    Provenance provenance = scan.provenance;
    provenance.frame = annotation.settings.frame;
    provenance.styles = annotation.table.objects();
    if (const Label out = annotation.table.background(); voxelCountsOf(layers).contains(out)) {
        provenance.styles[out] = annotation.table.style(out);
    }
    const Scan result = scanOfLayers(packed(layers), scan.volume.grid(), provenance);
    writeLabels(path, result.volume, result.provenance, progress);
}

void exportLabels(const OpenDocument& document, ActionRegistry& actions, FileExporter& exporter) {
    auto extensions = imageExtensions();
    if (document.scan().provenance.dicomSeries) {
        extensions.emplace(extensions.begin() + 1, kDicomSegExtension);
    }
    exporter.exportAnnotation({.title = tr("Export Labels"),
                               .suffix = "-labels",
                               .extensions = extensions,
                               .then = [&] { emit exporter.labelsExported(); },
                               .accepts = [&](const FilePath& path) { return mayFlatten(path, document, actions); }},
                              writeObjects);
}

void exportStructures(const OpenDocument& /*document*/, FileExporter& exporter) {
    exporter.exportAnnotation({tr("Export RT Structures"), "-structures", {std::string(kDicomSegExtension)}},
                              [](const FilePath& path, Scan scan, const Annotation& a, Progress& progress) {
                                  scan.provenance.asStructureSet = true;
                                  writeObjects(path, scan, a, progress);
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
                             writeMaskFiles(path, a.layers(), scan.volume.grid(), scan.provenance, progress);
                         });
    });
    QAction* const meshes = actions.add(menu, {.id = "exportMeshFiles", .text = tr("An &STL File Each…")}, [&] {
        exportEachObject(actions.window(), exporter,
                         [](const FilePath& path, const Scan& scan, const Annotation& a, Progress& progress) {
                             writeMeshFiles(path, surfaces::closedMeshes(a.layers(), scan.volume.grid(), progress),
                                            a.table.objects());
                         });
    });
    QObject::connect(&document, &OpenDocument::changed, &menu, [=, &document] {
        masks->setEnabled(document.annotation().hasLabels());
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
                            writeLayers(path, {a.markers}, scan, a, progress);
                        });
}

void exportSurfaces(const OpenDocument& /*document*/, FileExporter& exporter) {
    exporter.exportAnnotation({tr("Export Surfaces"), "-surfaces", meshExtensions()},
                              [](const FilePath& path, const Scan& scan, const Annotation& a, Progress& progress) {
                                  writeMeshes(path, surfaces::closedMeshes(a.layers(), scan.volume.grid(), progress),
                                              a.table.objects());
                              });
}

void exportStatistics(const OpenDocument& /*document*/, FileExporter& exporter) {
    exporter.exportAnnotation({tr("Export Statistics"), "-statistics", {".csv"}},
                              [](const FilePath& path, const Scan& scan, const Annotation& a, Progress&) {
                                  writeWhole(path, statisticsCsv(measureObjects(a.layers(), scan.volume.grid(),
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

void writeObjects(const std::filesystem::path& path, const Scan& scan, const Annotation& annotation,
                  Progress& progress) {
    writeLayers(path, annotation.layers(), scan, annotation, progress);
}

bool mayFlatten(const std::filesystem::path& path, const OpenDocument& document, ActionRegistry& actions) {
    const auto losses = noticesOfFlattening(document.annotation().layers(), document.annotation().table.objects());
    if (losses.empty() || formatOf(path).keepsOverlaps) {
        return true;
    }
    QMessageBox box(
        QMessageBox::Warning, tr("Objects Overlap"),
        tr("%1 can have only one label a voxel. %2\n\nA mask for each object, .seg.nrrd and DICOM keep them "
           "whole.")
            .arg(toQt(path.filename()), toQt(losses.front())),
        QMessageBox::Yes | QMessageBox::Ignore | QMessageBox::Cancel, &actions.window());
    box.setTextFormat(Qt::PlainText);
    box.button(QMessageBox::Yes)->setText(tr("A Mask Each…"));
    box.button(QMessageBox::Ignore)->setText(tr("Write Anyway"));
    box.setDefaultButton(QMessageBox::Yes);
    const int answer = box.exec();
    if (answer == QMessageBox::Yes) {
        actions.action("exportMasks")->trigger();
    }
    return answer == QMessageBox::Ignore;
}

void addExportActions(OpenDocument& document, ActionRegistry& actions, FileExporter& exporter) {
    actions.menu(Menu::File).addSeparator();
    const auto add = [&](const ActionSpec& spec, void (*act)(const OpenDocument&, FileExporter&),
                         const std::function<bool(const Annotation&)>& isOffered) {
        QAction* const action = actions.add(Menu::File, spec, [&document, &exporter, act] { act(document, exporter); });
        if (isOffered) {
            QObject::connect(&document, &OpenDocument::changed, action,
                             [&document, action, isOffered] { action->setEnabled(isOffered(document.annotation())); });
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
            document.annotation().hasLabels() ? exportLabels(document, actions, exporter)
                                              : actions.action("exportCut")->trigger();
        });
    QObject::connect(&document, &OpenDocument::changed, labels, [&document, labels] {
        labels->setEnabled(document.annotation().hasLabels() || document.annotation().hierarchy);
    });
    add({.id = "exportMarkers", .text = tr("Export &Markers…"), .shortcuts = {QKeySequence("Ctrl+Shift+E")}},
        exportMarkers, [](const Annotation& a) { return !a.markers.empty(); });
    const auto addWithCut = [&](const ActionSpec& spec, void (*act)(const OpenDocument&, FileExporter&),
                                const QString& forCut) {
        QAction* const action = actions.add(Menu::File, spec, [&document, &actions, &exporter, act, forCut] {
            document.annotation().hasLabels() ? act(document, exporter) : actions.action(forCut)->trigger();
        });
        QObject::connect(&document, &OpenDocument::changed, action, [&document, action] {
            action->setEnabled(document.annotation().hasLabels() ||
                               (document.annotation().hierarchy && document.isWhollyAtHand()));
        });
    };
    addWithCut({.id = "exportSurfaces", .text = tr("Export Sur&faces…")}, exportSurfaces, "exportCutSurfaces");
    addWithCut({.id = "exportStatistics", .text = tr("Export S&tatistics…")}, exportStatistics, "exportCutStatistics");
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
