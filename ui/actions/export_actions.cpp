#include "ui/actions/export_actions.hpp"

#include "core/io/image_files.hpp"
#include "core/io/label_tables.hpp"
#include "core/io/mesh_files.hpp"
#include "core/io/tables/statistics_csv.hpp"
#include "core/volume/label_conversion.hpp"
#include "ui/actions/file_exporter.hpp"
#include "ui/shell/action_registry.hpp"
#include "ui/shell/qt_conversions.hpp"
#include "ui/shell/workspace.hpp"
#include "ui/surfaces/closed_meshes.hpp"

#include <QMenu>

namespace tarn::ui {
namespace {

using FilePath = std::filesystem::path;

void writeLayer(const FilePath& path, const LabelMap& layer, const Scan& scan, const Annotation& annotation,
                Progress& progress) {
    Provenance provenance = scan.provenance;
    provenance.frame = annotation.settings.frame;
    provenance.styles = annotation.table.objects();
    provenance.styles[annotation.table.background()] = annotation.table.style(annotation.table.background());
    writeLabels(path, toVolume(layer, scan.volume.grid()), provenance, progress);
}

void exportLabels(const Workspace& workspace, FileExporter& exporter) {
    auto extensions = imageExtensions();
    if (workspace.document().scan().provenance.dicomSeries) {
        extensions.emplace(extensions.begin() + 1, kDicomSegExtension);
    }
    exporter.exportAnnotation({QObject::tr("Export Labels"), "-labels", extensions},
                              [](const FilePath& path, const Scan& scan, const Annotation& a, Progress& progress) {
                                  writeLayer(path, a.labels, scan, a, progress);
                              });
}

void exportMarkers(const Workspace& workspace, FileExporter& exporter) {
    exporter.exportFile(
        {.title = QObject::tr("Export Markers"),
         .suffix = "-markers",
         .extensions = imageExtensions(),
         .note = QObject::tr("OUT is label %1.").arg(workspace.annotation().table.background())},
        [scan = workspace.document().scan(), a = workspace.annotation()](const FilePath& path, Progress& progress) {
            writeLayer(path, a.markers, scan, a, progress);
        });
}

void exportSurfaces(const Workspace& /*workspace*/, FileExporter& exporter) {
    exporter.exportAnnotation({QObject::tr("Export Surfaces"), "-surfaces", meshExtensions()},
                              [](const FilePath& path, const Scan& scan, const Annotation& a, Progress& progress) {
                                  writeMeshes(path, surfaces::closedMeshes(a.labels, scan.volume.grid(), progress),
                                              a.table.objects());
                              });
}

void exportStatistics(const Workspace& /*workspace*/, FileExporter& exporter) {
    exporter.exportAnnotation({QObject::tr("Export Statistics"), "-statistics", {".csv"}},
                              [](const FilePath& path, const Scan& scan, const Annotation& a, Progress&) {
                                  writeWhole(path, statisticsCsv(measureLabels(a.labels, scan.volume.grid(),
                                                                               scan.volume.frame(a.settings.frame)),
                                                                 a.table.objects()));
                              });
}

void exportLabelTable(const Workspace& workspace, FileExporter& exporter) {
    exporter.exportFile({QObject::tr("Export the Label Table"), "-names", labelTableExtensions()},
                        [styles = workspace.annotation().table.objects()](const FilePath& path, Progress&) {
                            writeLabelTable(path, styles);
                        });
}

} // namespace

void addExportActions(Workspace& workspace, ActionRegistry& actions, FileExporter& exporter) {
    actions.menu(Menu::File).addSeparator();
    const auto add = [&](const ActionSpec& spec, void (*act)(const Workspace&, FileExporter&),
                         LabelMap Annotation::* needed) {
        QAction* const action =
            actions.add(Menu::File, spec, [&workspace, &exporter, act] { act(workspace, exporter); });
        if (needed != nullptr) {
            QObject::connect(&workspace, &Workspace::annotationChanged, action, [&workspace, action, needed] {
                action->setEnabled(!(workspace.annotation().*needed).empty());
            });
        }
    };
    QAction* const labels = actions.add(
        Menu::File,
        {.id = "exportLabels",
         .text = QObject::tr("&Export Labels…"),
         .shortcuts = {QKeySequence("Ctrl+E")},
         .icon = "export",
         .tip = QObject::tr(
             "As a label volume on exactly the scan's grid, or as DICOM SEG. With only a tree, its current cut.")},
        [&workspace, &actions, &exporter] {
            workspace.annotation().labels.empty() ? actions.action("exportCut")->trigger()
                                                  : exportLabels(workspace, exporter);
        });
    QObject::connect(&workspace, &Workspace::annotationChanged, labels, [&workspace, labels] {
        labels->setEnabled(!workspace.annotation().labels.empty() || workspace.annotation().hierarchy);
    });
    add({.id = "exportMarkers", .text = QObject::tr("Export &Markers…"), .shortcuts = {QKeySequence("Ctrl+Shift+E")}},
        exportMarkers, &Annotation::markers);
    add({.id = "exportSurfaces", .text = QObject::tr("Export Sur&faces…")}, exportSurfaces, &Annotation::labels);
    add({.id = "exportStatistics", .text = QObject::tr("Export S&tatistics…")}, exportStatistics, &Annotation::labels);
    add({.id = "exportLabelTable", .text = QObject::tr("Export Label Ta&ble…")}, exportLabelTable, nullptr);
    // Only the views: the title, the messages and the status bar can show file names, and those can name a patient.
    actions.add(Menu::File,
                {.id = "screenshot",
                 .text = QObject::tr("Export Scree&nshot…"),
                 .shortcuts = {Qt::Key_F12},
                 .worksStreamed = true},
                [&window = actions.window(), &exporter] {
                    exporter.exportFile({QObject::tr("Export a Screenshot"), "-views", {".png"}},
                                        [picture = window.findChild<QWidget*>("views")->grab().toImage()](
                                            const FilePath& path, Progress&) { writePng(path, picture); });
                });
}

} // namespace tarn::ui
