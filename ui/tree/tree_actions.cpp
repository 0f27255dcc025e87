#include "ui/tree/tree_actions.hpp"

#include "ui/shell/action_registry.hpp"
#include "ui/shell/qt_conversions.hpp"

#include <QInputDialog>
#include <QMenu>

namespace tarn::ui {

TreeActions::TreeActions(Workspace& workspace, TreeBrowser& browser, ActionRegistry& actions, QMenu& menu)
    : QObject(&browser), workspace_(&workspace), browser_(&browser), window_(&actions.window()) {
    const std::function any = [&browser] { return !browser.selection().empty(); };
    const auto add = [&](ActionSpec spec, const std::function<bool()>& applies, const std::function<void()>& act) {
        spec.needsDocument = false;
        QAction* const action = actions.add(menu, spec, act);
        action->setEnabled(false);
        connect(action, &QAction::triggered, this, &TreeActions::used);
        connect(&browser, &TreeBrowser::selectionChanged, action, [action, applies] { action->setEnabled(applies()); });
    };
    add({.id = "growSelection",
         .text = tr("&Grow Selection"),
         .shortcuts = {Qt::Key_BracketRight},
         .tip = tr("To its parent in the tree")},
        any, [&browser] { browser.grow(); });
    add({.id = "shrinkSelection", .text = tr("S&hrink Selection"), .shortcuts = {Qt::Key_BracketLeft}}, any,
        [&browser] { browser.shrink(); });
    menu.addSeparator();
    add(
        {.id = "mergeSegments",
         .text = tr("&Merge"),
         .shortcuts = {Qt::Key_J},
         .tip = tr("Join the selected segments. Ctrl+click selects several.")},
        [&browser] { return browser.selectedGroups().size() >= 2; },
        [this] {
            editTree(tr("Merge"),
                     [this](TreeEdits& edits) { edits.merge(*browser_->tree(), browser_->selectedGroups()); });
            browser_->select({browser_->selection().front()}); // Two clicks in one group would look ready for a split.
        });
    add(
        {.id = "splitSegments",
         .text = tr("&Split"),
         .shortcuts = {Qt::Key_X},
         .tip = tr("Click one place and Ctrl+click another, then cut the weakest link between them")},
        [&browser] { return browser.selection().size() == 2; }, [this] { split(); });
    add(
        {.id = "nameSegment", .text = tr("&Name…"), .shortcuts = {tr("Shift+F2")}},
        [&browser] { return browser.selectedGroups().size() == 1; }, [this] { name(); });
    add({.id = "checkSegments", .text = tr("Mark as &Checked"), .shortcuts = {Qt::Key_C}}, any,
        [this] { toggleChecked(); });
    menu.addSeparator();
    const std::function inMemory = [any, &workspace] { return any() && !workspace.isStreamed(); };
    add({.id = "selectionAsLabel", .text = tr("Add to the Object's &Label"), .shortcuts = {Qt::Key_L}}, inMemory,
        [this] { useSelection(tr("Add to Label"), Layer::Labels, Side::Inside); });
    add({.id = "selectionAsIn", .text = tr("Use as &IN Marker"), .shortcuts = {Qt::Key_I}}, inMemory,
        [this] { useSelection(tr("Use as IN Marker"), Layer::Markers, Side::Inside); });
    add({.id = "selectionAsOut", .text = tr("Use as &OUT Marker"), .shortcuts = {tr("Shift+I")}}, inMemory,
        [this] { useSelection(tr("Use as OUT Marker"), Layer::Markers, Side::Outside); });
}

void TreeActions::editTree(const QString& name, const std::function<void(TreeEdits&)>& change) {
    // The selection means nothing to the tree of an edit that is still being arranged.
    if (browser_->edits() == workspace_->annotation().proofreading.edits) {
        workspace_->edit(name, [&](Annotation& a) { change(a.proofreading.edits); });
    }
}

void TreeActions::split() {
    editTree(tr("Split"), [this](TreeEdits& edits) {
        if (!edits.split(*browser_->tree(), browser_->selection()[0].anchor, browser_->selection()[1].anchor)) {
            emit workspace_->failed(tr("These two segments are already apart at every threshold."));
        }
    });
}

void TreeActions::name() {
    const Label segment = browser_->tree()->head(browser_->selectedGroups().front());
    const auto& names = workspace_->annotation().proofreading.names;
    bool chosen = false;
    const QString name =
        QInputDialog::getText(window_, tr("Name Segment"), tr("Segment %1").arg(segment), QLineEdit::Normal,
                              names.contains(segment) ? toQt(names.at(segment)) : QString(), &chosen);
    if (chosen) {
        workspace_->edit(tr("Name Segment"),
                         [&](Annotation& a) { a.proofreading.setName(segment, name.simplified().toStdString()); });
    }
}

void TreeActions::toggleChecked() {
    workspace_->edit(tr("Check Segment"), [this](Annotation& a) {
        const SegmentTree& tree = *browser_->tree();
        const auto groups = browser_->selectedGroups();
        const bool all = std::all_of(groups.begin(), groups.end(),
                                     [&](auto node) { return a.proofreading.checked.contains(tree.head(node)); });
        for (const SegmentTree::Node node : groups) {
            a.proofreading.setChecked(tree.head(node), !all);
        }
    });
}

void TreeActions::useSelection(const QString& name, Layer layer, Side side) {
    workspace_->computations().enqueue(name, [=, this, hierarchy = browser_->hierarchy(),
                                              table = browser_->selectedHeads(),
                                              object = workspace_->activeObject()](Progress& progress) {
        progress.begin(name.toStdString());
        return [=, this, region = relabelledMap(hierarchy->segments, *table)] {
            if (paintRegion(*workspace_, region, layer, side, name, object)) {
                emit workspace_->confirmed(tr("Done. The Markers panel shows the objects."));
            }
        };
    });
}

} // namespace tarn::ui
