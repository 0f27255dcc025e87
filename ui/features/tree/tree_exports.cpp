#include "ui/features/tree/tree.hpp"

#include "core/io/array_files.hpp"
#include "core/io/image_files.hpp"
#include "core/io/tables/tables.hpp"
#include "core/system/output_file.hpp"

namespace tarn::ui {
namespace {

/// Each action and each job holds a copy.
struct TreeExports {
    OpenDocument& document;
    TreeBrowser& browser;
    FileExporter& files;

    /// `table` gives each segment's label in the file. It is made on the worker.
    void exportVolume(const QString& title, const QString& suffix,
                      const std::function<std::vector<Label>()>& table) const {
        const auto write = [table, segments = browser.segments(), grid = document.grid(),
                            source = document.scan().provenance](const std::filesystem::path& path,
                                                                 Progress& progress) {
            const SharedArray labels = relabelledArray(segments, grid, table());
            if (Team alone; isArrayName(path)) {
                writeArray(path, *labels, source, true, alone, progress);
            } else {
                writeImage(path, labels->read(Box::of(grid.extent)), source, Content::Labels, progress);
            }
        };
        files.exportFile({title, suffix, document.hasVoxelsAtHand() ? imageExtensions() : chunkedExtensions()}, write);
    }

    void exportCsv(ExportRequest request, const std::function<void(OutputFile&)>& write) const {
        request.extensions = {".csv"};
        files.exportFile(request, [write](const std::filesystem::path& path, Progress&) {
            OutputFile file(path);
            write(file);
            file.commit();
        });
    }
};

} // namespace

void addTreeExports(OpenDocument& document, TreeBrowser& browser, FileExporter& files, ActionRegistry& actions,
                    QMenu& menu) {
    const TreeExports act{document, browser, files};
    const std::function always = [] { return true; };
    const auto add = [&](const QString& id, const QString& text, const std::function<bool()>& applies,
                         const std::function<void()>& trigger) {
        QAction* const action = actions.add(menu, {.id = id, .text = text, .needs = Needs::Nothing}, trigger);
        action->setEnabled(false);
        QObject::connect(&browser, &TreeBrowser::selectionChanged, action,
                         [&browser, action, applies] { action->setEnabled(browser.hasTree() && applies()); });
    };
    add("exportCut", tr("Current &Cut…"), always, [act] {
        act.exportVolume(tr("Export the Cut"), "-cut",
                         [hierarchy = act.browser.hierarchy(), tree = act.browser.tree(), level = act.browser.level()] {
                             return cutTable(hierarchy->sizes, tree->edges().first(level));
                         });
    });
    add(
        "exportSelection", tr("&Selection…"), [&browser] { return !browser.selection().empty(); },
        [act] {
            act.exportVolume(tr("Export the Selection"), "-selection",
                             [table = act.browser.selectedHeads()] { return *table; });
        });
    add("exportSegments", tr("&Unmerged Segments…"), always, [act] {
        act.exportVolume(tr("Export the Segments"), "-segments", [count = act.browser.tree()->labelCount()] {
            std::vector<Label> same(count);
            std::iota(same.begin(), same.end(), 0);
            return same;
        });
    });
    menu.addSeparator();
    add("exportTree", tr("&Tree…"), always, [act] {
        act.exportCsv({.title = tr("Export the Tree"),
                       .suffix = "-tree",
                       .extensions = {},
                       .note = tr("It refers to the unmerged segments.")},
                      [tree = act.browser.tree()](OutputFile& file) { writeEdges(file, tree->edges()); });
    });
    add(
        "exportRegionGraph", tr("&Region Graph…"), [&browser] { return !browser.hierarchy()->regionGraph.empty(); },
        [act] {
            act.exportCsv({tr("Export the Region Graph"), "-graph", {}},
                          [hierarchy = act.browser.hierarchy()](OutputFile& file) {
                              auto edges = hierarchy->regionGraph; // A parcellation's are in raster order.
                              std::ranges::sort(edges, [](const Edge& a, const Edge& b) { return isStronger(a, b); });
                              writeEdges(file, edges);
                          });
        });
    add("exportNotes", tr("&Names and Check Marks…"), always, [act] {
        act.exportCsv(
            {tr("Export Names and Check Marks"), "-names", {}},
            [notes = act.document.annotation().proofreading](OutputFile& file) { writeSegmentNotes(file, notes); });
    });
}

} // namespace tarn::ui
