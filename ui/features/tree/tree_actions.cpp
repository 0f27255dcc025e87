#include "ui/features/tree/tree.hpp"

#include <QInputDialog>

namespace tarn::ui {
namespace {

/// Each action and each job holds a copy.
struct TreeActions {
    OpenDocument& document;
    ActiveObject& active;
    Jobs& jobs;
    Notices& notices;
    TreeBrowser& browser;
    QWidget& window;

    void editTree(const QString& name, const std::function<void(TreeEdits&)>& change) const {
        // The selection means nothing to the tree of an edit that is still being arranged.
        if (browser.edits() == document.annotation().proofreading.edits) {
            document.edit(name, [&](Annotation& a) { change(a.proofreading.edits); });
        }
    }

    void split() const {
        editTree(tr("Split"), [*this](TreeEdits& edits) {
            if (!edits.split(*browser.tree(), browser.selection()[0].anchor, browser.selection()[1].anchor)) {
                emit notices.failed(tr("These two segments are already apart at every threshold."));
            }
        });
    }

    void name() const {
        const Label segment = browser.tree()->head(browser.selectedGroups().front());
        const auto& names = document.annotation().proofreading.names;
        bool chosen = false;
        const QString name =
            QInputDialog::getText(&window, tr("Name Segment"), tr("Segment %1").arg(segment), QLineEdit::Normal,
                                  names.contains(segment) ? toQt(names.at(segment)) : QString(), &chosen);
        if (chosen) {
            document.edit(tr("Name Segment"),
                          [&](Annotation& a) { a.proofreading.setName(segment, name.simplified().toStdString()); });
        }
    }

    void toggleChecked() const {
        document.edit(tr("Check Segment"), [*this](Annotation& a) {
            const SegmentTree& tree = *browser.tree();
            const auto groups = browser.selectedGroups();
            const bool all = std::all_of(groups.begin(), groups.end(),
                                         [&](auto node) { return a.proofreading.checked.contains(tree.head(node)); });
            for (const SegmentTree::Node node : groups) {
                a.proofreading.setChecked(tree.head(node), !all);
            }
        });
    }

    void useSelection(const QString& name, Layer layer, Side side) const {
        jobs.computations().enqueue(name, [=, *this, hierarchy = browser.hierarchy(), table = browser.selectedHeads(),
                                           object = active.label()](Progress& progress) {
            progress.begin(name.toStdString());
            return [=, *this, region = relabelledMap(hierarchy->segments, *table)] {
                if (active.paint(region, layer, side, name, object)) {
                    emit notices.confirmed(tr("Done. The Markers panel shows the objects."));
                }
            };
        });
    }
};

} // namespace

void addTreeActions(OpenDocument& document, ActiveObject& active, Jobs& jobs, Notices& notices, TreeBrowser& browser,
                    ActionRegistry& actions, QMenu& menu) {
    const TreeActions act{document, active, jobs, notices, browser, actions.window()};
    const std::function any = [&browser] { return !browser.selection().empty(); };
    const auto add = [&](ActionSpec spec, const std::function<bool()>& applies, const std::function<void()>& trigger) {
        spec.needs = Needs::Nothing;
        QAction* const action = actions.add(menu, spec, trigger);
        action->setEnabled(false);
        QObject::connect(&browser, &TreeBrowser::selectionChanged, action,
                         [action, applies] { action->setEnabled(applies()); });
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
        [act] {
            act.editTree(tr("Merge"),
                         [act](TreeEdits& edits) { edits.merge(*act.browser.tree(), act.browser.selectedGroups()); });
            act.browser.select(
                {act.browser.selection().front()}); // Two clicks in one group would look ready for a split.
        });
    add(
        {.id = "splitSegments",
         .text = tr("&Split"),
         .shortcuts = {Qt::Key_X},
         .tip = tr("Click one place and Ctrl+click another, then cut the weakest link between them")},
        [&browser] { return browser.selection().size() == 2; }, [act] { act.split(); });
    add(
        {.id = "nameSegment", .text = tr("&Name…"), .shortcuts = {tr("Shift+F2")}},
        [&browser] { return browser.selectedGroups().size() == 1; }, [act] { act.name(); });
    add({.id = "checkSegments", .text = tr("Mark as &Checked"), .shortcuts = {Qt::Key_C}}, any,
        [act] { act.toggleChecked(); });
    menu.addSeparator();
    const std::function paintable = [any, &document] { return any() && document.hasVoxelsAtHand(); };
    add({.id = "selectionAsLabel", .text = tr("Add to the Object's &Label"), .shortcuts = {Qt::Key_L}}, paintable,
        [act] { act.useSelection(tr("Add to Label"), Layer::Labels, Side::Inside); });
    add({.id = "selectionAsIn", .text = tr("Use as &IN Marker"), .shortcuts = {Qt::Key_I}}, paintable,
        [act] { act.useSelection(tr("Use as IN Marker"), Layer::Markers, Side::Inside); });
    add({.id = "selectionAsOut", .text = tr("Use as &OUT Marker"), .shortcuts = {tr("Shift+I")}}, paintable,
        [act] { act.useSelection(tr("Use as OUT Marker"), Layer::Markers, Side::Outside); });
}

} // namespace tarn::ui
