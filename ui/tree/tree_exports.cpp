#include "ui/tree/tree_exports.hpp"

#include "core/io/array_files.hpp"
#include "core/io/image_files.hpp"
#include "core/io/tables/tree_files.hpp"
#include "ui/actions/file_exporter.hpp"
#include "ui/shell/action_registry.hpp"

#include <QMenu>

namespace tarn::ui {

TreeExports::TreeExports(Workspace& workspace, TreeBrowser& browser, FileExporter& files, ActionRegistry& actions,
                         QMenu& menu)
    : QObject(&browser), workspace_(&workspace), browser_(&browser), files_(&files) {
    const std::function always = [] { return true; };
    const auto add = [&](const QString& id, const QString& text, const std::function<bool()>& applies,
                         const std::function<void()>& act) {
        QAction* const action = actions.add(menu, {.id = id, .text = text, .needsDocument = false}, act);
        action->setEnabled(false);
        connect(&browser, &TreeBrowser::selectionChanged, action,
                [&browser, action, applies] { action->setEnabled(browser.hasTree() && applies()); });
    };
    add("exportCut", tr("Current &Cut…"), always, [this] {
        exportVolume(tr("Export the Cut"), "-cut",
                     [hierarchy = browser_->hierarchy(), tree = browser_->tree(), level = browser_->level()] {
                         return cutTable(hierarchy->sizes, tree->edges().first(level));
                     });
    });
    add(
        "exportSelection", tr("&Selection…"), [&browser] { return !browser.selection().empty(); },
        [this] {
            exportVolume(tr("Export the Selection"), "-selection",
                         [table = browser_->selectedHeads()] { return *table; });
        });
    add("exportSegments", tr("&Unmerged Segments…"), always, [this] {
        exportVolume(tr("Export the Segments"), "-segments", [count = browser_->tree()->labelCount()] {
            std::vector<Label> same(count);
            std::iota(same.begin(), same.end(), 0);
            return same;
        });
    });
    menu.addSeparator();
    add("exportTree", tr("&Tree…"), always, [this] {
        exportCsv({.title = tr("Export the Tree"),
                   .suffix = "-tree",
                   .extensions = {},
                   .note = tr("It refers to the unmerged segments.")},
                  [tree = browser_->tree()](OutputFile& file) { writeEdges(file, tree->edges()); });
    });
    add(
        "exportRegionGraph", tr("&Region Graph…"), [&browser] { return !browser.hierarchy()->regionGraph.empty(); },
        [this] {
            exportCsv({tr("Export the Region Graph"), "-graph", {}},
                      [hierarchy = browser_->hierarchy()](OutputFile& file) {
                          auto edges = hierarchy->regionGraph; // A parcellation's are in raster order.
                          std::ranges::sort(edges, [](const Edge& a, const Edge& b) { return isStronger(a, b); });
                          writeEdges(file, edges);
                      });
        });
    add("exportNotes", tr("&Names and Check Marks…"), always, [this] {
        exportCsv(
            {tr("Export Names and Check Marks"), "-names", {}},
            [notes = workspace_->annotation().proofreading](OutputFile& file) { writeSegmentNotes(file, notes); });
    });
}

void TreeExports::exportVolume(const QString& title, const QString& suffix,
                               const std::function<std::vector<Label>()>& table) {
    const auto write = [table, hierarchy = browser_->hierarchy(),
                        scan = workspace_->document().scan()](const std::filesystem::path& path, Progress& progress) {
        if (scan.streamed) {
            Team alone;
            writeArray(path, *relabelledArray(scan.streamed->segments, scan.streamed->grid, table()), scan.provenance,
                       true, alone, progress);
        } else {
            writeLabels(path, relabelledMap(hierarchy->segments, table()), scan, progress);
        }
    };
    files_->exportFile({title, suffix, workspace_->isStreamed() ? chunkedExtensions() : imageExtensions()}, write);
}

void TreeExports::exportCsv(ExportRequest request, const std::function<void(OutputFile&)>& write) {
    request.extensions = {".csv"};
    files_->exportFile(request, [write](const std::filesystem::path& path, Progress&) {
        OutputFile file(path);
        write(file);
        file.commit();
    });
}

} // namespace tarn::ui
