#include "ui/tree/tree_exports.hpp"

#include "core/io/image_files.hpp"
#include "core/io/tree_files.hpp"
#include "ui/actions/import_export.hpp"
#include "ui/shell/action_registry.hpp"

#include <QMenu>

namespace tarn::ui {
namespace {

ExportRequest csvExport(const QString& title, const QString& suffix, const std::function<void(OutputFile&)>& write,
                        const std::function<void()>& then = {}) {
    const auto writeFile = [write](const std::filesystem::path& path, Progress&) {
        OutputFile file(path);
        write(file);
        file.commit();
    };
    return {.title = title, .suffix = suffix, .extensions = {".csv"}, .write = writeFile, .then = then};
}

} // namespace

TreeExports::TreeExports(Workspace& workspace, TreeBrowser& browser, ImportExport& files, ActionRegistry& actions,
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
    add("exportTree", tr("&Tree…"), always, [this] { exportTree({}); });
    add(
        "exportRegionGraph", tr("&Region Graph…"), [&browser] { return !browser.hierarchy()->regionGraph.empty(); },
        [this] {
            files_->exportFile(csvExport(
                tr("Export the Region Graph"), "-graph",
                [hierarchy = browser_->hierarchy()](OutputFile& file) { writeEdges(file, hierarchy->regionGraph); }));
        });
    add("exportNotes", tr("&Names and Check Marks…"), always, [this] { exportNotes({}); });

    const auto now = [this]() -> const Proofreading& { return workspace_->annotation().proofreading; };
    files.addWork({[this, now] { return now().edits != TreeEdits() && now().edits != saved_.edits; },
                   tr("the edited tree"), tr("Export Tree…"), [this](const auto& then) { exportTree(then); }});
    files.addWork({[this, now] {
                       return (!now().names.empty() || !now().checked.empty()) &&
                              std::tie(now().names, now().checked) != std::tie(saved_.names, saved_.checked);
                   },
                   tr("the segments' names and check marks"), tr("Export Names…"),
                   [this](const auto& then) { exportNotes(then); }});
    connect(&workspace, &Workspace::documentOpened, this, [this] { saved_ = {}; });
}

void TreeExports::exportVolume(const QString& title, const QString& suffix,
                               const std::function<std::vector<Label>()>& table) {
    const auto write = [table, hierarchy = browser_->hierarchy(),
                        scan = workspace_->document().scan()](const std::filesystem::path& path, Progress& progress) {
        writeLabels(path, relabelledMap(hierarchy->segments, table()), scan, progress);
    };
    files_->exportFile({.title = title, .suffix = suffix, .extensions = writableExtensions(), .write = write});
}

void TreeExports::exportTree(const std::function<void()>& then) {
    const TreeEdits edits = workspace_->annotation().proofreading.edits;
    const auto write = [edits, hierarchy = workspace_->annotation().hierarchy](OutputFile& file) {
        writeEdges(file, edits.appliedTo(hierarchy->tree));
    };
    ExportRequest request = csvExport(tr("Export the Tree"), "-tree", write, then);
    request.note = tr("It refers to the unmerged segments.");
    request.written = [this, edits] { saved_.edits = edits; };
    files_->exportFile(request);
}

void TreeExports::exportNotes(const std::function<void()>& then) {
    const Proofreading notes = workspace_->annotation().proofreading;
    ExportRequest request = csvExport(
        tr("Export Names and Check Marks"), "-names", [notes](OutputFile& file) { writeSegmentNotes(file, notes); },
        then);
    request.written = [this, notes] { std::tie(saved_.names, saved_.checked) = std::tie(notes.names, notes.checked); };
    files_->exportFile(request);
}

} // namespace tarn::ui
