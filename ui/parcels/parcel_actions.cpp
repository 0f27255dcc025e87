#include "ui/parcels/parcel_actions.hpp"

#include "core/io/tables/parcel_tables.hpp"
#include "core/parcellation/parcellation.hpp"
#include "core/system/output_file.hpp"
#include "ui/actions/file_exporter.hpp"
#include "ui/parcels/parcel_plots.hpp"
#include "ui/shell/action_registry.hpp"
#include "ui/shell/option_dialog.hpp"
#include "ui/shell/qt_conversions.hpp"
#include "ui/tree/tree_browser.hpp"

#include <QDoubleSpinBox>
#include <QMenu>

namespace tarn::ui {
namespace {

std::optional<ParcellationOptions> askHowToParcellate(const Workspace& workspace, QWidget& window) {
    OptionDialog dialog(window, QObject::tr("Parcellate"),
                        QObject::tr("Merges neighbouring voxels whose time courses are alike. The number of parcels "
                                    "can be changed afterwards."));
    const auto parcels = dialog.addNumber("parcels", QObject::tr("Parcels"), {1, 2e9}, 100, {}, true);
    const auto method = dialog.addChoice("parcelMethod", QObject::tr("Method"),
                                         {QObject::tr("Edge contraction: balanced parcels"), QObject::tr("Add-edge"),
                                          QObject::tr("Size-constrained add-edge")});
    const auto addSize = [&](const QString& id, const QString& name, const QString& byDefault) {
        const auto size = dialog.addNumber(id, name, {0, 2e9}, 0, QObject::tr(" voxels"), true);
        dialog.findChild<QDoubleSpinBox*>(id)->setSpecialValueText(byDefault);
        return [size] { return size() > 0 ? std::optional(static_cast<std::size_t>(size())) : std::nullopt; };
    };
    const auto least = addSize("leastSize", QObject::tr("Least size"), QObject::tr("The mean size"));
    const auto most = addSize("mostSize", QObject::tr("Largest size"), QObject::tr("Twice the mean size"));
    dialog.showOnlyFor("parcelMethod", static_cast<int>(ParcellationMethod::SizedAddEdge), {"leastSize", "mostSize"});
    const auto correlation =
        dialog.addChoice("correlation", QObject::tr("Weights"),
                         {QObject::tr("Distance correlation"), QObject::tr("Pearson correlation")});
    const LabelMap& labels = workspace.annotation().labels;
    QStringList masks{QObject::tr("Automatic brain mask")};
    if (!labels.empty()) {
        masks << QObject::tr("The labelled voxels");
    }
    const auto mask = dialog.addChoice("parcelMask", QObject::tr("Mask"), masks);
    if (!dialog.ask()) {
        return std::nullopt;
    }
    return ParcellationOptions{static_cast<std::size_t>(parcels()),
                               static_cast<ParcellationMethod>(method()),
                               static_cast<Correlation>(correlation()),
                               mask() == 1 ? std::optional(labels) : std::nullopt,
                               least(),
                               most()};
}

void startParcellating(Workspace& workspace, TreeBrowser& browser, const ParcellationOptions& options) {
    workspace.computations().supersede(
        QObject::tr("Parcellating"),
        [&workspace, &browser, options, series = workspace.document().scan().volume](Progress& progress) {
            Parcellation result = parcellate(series, options, progress);
            const std::size_t level =
                mergesLeaving(options.parcels, result.hierarchy.segmentCount(), result.hierarchy.tree);
            return [&workspace, &browser, level, notes = result.warnings, mask = result.mask.summary(),
                    hierarchy = std::make_shared<const Hierarchy>(std::move(result.hierarchy))] {
                browser.startNextTreeAt(level);
                workspace.edit(QObject::tr("Parcellate"), [&](Annotation& a) { a.setHierarchy(hierarchy); });
                emit workspace.confirmed(toQt(mask));
                workspace.notify(notes);
            };
        });
}

} // namespace

void addParcelActions(Workspace& workspace, ActionRegistry& actions, TreeBrowser& browser, FileExporter& files,
                      QMenu& exportMenu) {
    QAction* const start =
        actions.add(Menu::Segment,
                    {.id = "parcellate",
                     .text = QObject::tr("&Parcellate…"),
                     .shortcuts = {QKeySequence("Ctrl+P")},
                     .tip = QObject::tr("Divide an fMRI run into connected regions")},
                    [&workspace, &actions, &browser] {
                        if (workspace.document().scan().volume.frameCount() == 1) {
                            emit workspace.failed(QObject::tr(
                                "This scan is a single 3D volume, and a parcellation needs a 4D time series."));
                            return;
                        }
                        actions.action("showTreePanel")->trigger();
                        if (const auto options = askHowToParcellate(workspace, actions.window())) {
                            startParcellating(workspace, browser, *options);
                        }
                    });

    QAction* const scores = actions.add(
        exportMenu, {.id = "exportScores", .text = QObject::tr("Parcel Sc&ores…"), .needsDocument = false},
        [&browser, &files] {
            files.exportFile({QObject::tr("Export the Scores"), "-scores", {".csv"}},
                             [voxels = browser.hierarchy(), tree = browser.tree(),
                              counts = countsToScore(browser)](const std::filesystem::path& path, Progress& progress) {
                                 writeWhole(path, scoresCsv(sweepScores(*voxels, tree->edges(), counts, progress)));
                             });
        });
    QAction* const courses = actions.add(
        exportMenu, {.id = "exportTimeCourses", .text = QObject::tr("Parcel T&ime Courses…"), .needsDocument = false},
        [&workspace, &browser, &files] {
            files.exportFile({.title = QObject::tr("Export the Time Courses"),
                              .suffix = "-time-courses",
                              .extensions = {".csv"},
                              .note = QObject::tr("Parcels are numbered as in the exported cut.")},
                             [voxels = browser.hierarchy(), tree = browser.tree(), level = browser.level(),
                              scan = workspace.document().scan()](const std::filesystem::path& path, Progress&) {
                                 const auto parcelOf = cutTable(voxels->sizes, tree->edges().first(level));
                                 writeWhole(path,
                                            timeCoursesCsv(meanTimeCourses(scan.volume, voxels->segments, parcelOf),
                                                           scan.provenance.frameSeconds));
                             });
        });
    const auto follow = [&browser, scores, courses] {
        scores->setEnabled(browser.hasParcels());
        courses->setEnabled(browser.hasParcels());
    };
    QObject::connect(&browser, &TreeBrowser::treeChanged, start, follow);
    follow();
}

} // namespace tarn::ui
