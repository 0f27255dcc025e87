#include "ui/tools/finishing_actions.hpp"

#include "core/ift/marker_segmentation.hpp"
#include "core/operators/shapes.hpp"
#include "ui/shell/option_dialog.hpp"
#include "ui/shell/qt_conversions.hpp"
#include "ui/shell/widgets.hpp"
#include "ui/tools/painting.hpp"

#include <QMenu>
#include <QToolBar>

namespace tarn::ui {
namespace {

using Reshape = std::function<LabelMap(const LabelMap& shape, const Grid&, Progress&)>;

bool canReshape(Workspace& workspace) {
    return workspace.checkActiveObjectHasLabel() && checkUnlocked(workspace);
}

void adoptShape(Workspace& workspace, const QString& name, Label object, const LabelMap& before,
                const LabelMap& after) {
    if (after.empty()) {
        emit workspace.failed(QObject::tr("%1 would leave nothing of the object, and was not applied.").arg(name));
        return;
    }
    workspace.edit(name, [&](Annotation& a) { a.reshapeByHand(object, before, after); });
    const auto volume = [&](const LabelMap& shape) {
        return millilitresText(static_cast<double>(shape.labelledVoxels()) * workspace.grid().voxelMillilitres());
    };
    emit workspace.confirmed(QObject::tr("%1: from %2 to %3 mL")
                                 .arg(name, volume(before), volume(workspace.annotation().labels.only(object))));
}

/// If the object changes while the worker has it, this starts again from the new shape.
void reshape(Workspace& workspace, const QString& name, Label object, const Reshape& change) {
    workspace.computations().enqueue(
        name, [=, &workspace, labels = workspace.annotation().labels, grid = workspace.grid()](Progress& progress) {
            const LabelMap before = labels.only(object);
            return [=, &workspace, after = change(before, grid, progress)] {
                const LabelMap now = workspace.annotation().labels.only(object);
                if (!now.empty() && checkUnlocked(workspace, object)) {
                    now == before ? adoptShape(workspace, name, object, before, after)
                                  : reshape(workspace, name, object, change);
                }
            };
        });
}

void smoothObject(Workspace& workspace, QWidget& window) {
    const double finest = workspace.grid().finestSpacing();
    OptionDialog dialog(window, QObject::tr("Smooth"),
                        QObject::tr("Evens out bumps and dents up to about twice this width."));
    const auto width =
        dialog.addNumber("smoothWidth", QObject::tr("Width"), {finest / 10, 100 * finest},
                         std::max(2 * finest, std::ranges::max(workspace.grid().spacing.values) / 2), " mm");
    if (dialog.ask()) {
        reshape(workspace, dialog.windowTitle(), workspace.activeObject(),
                [sigma = width()](const LabelMap& shape, const Grid& grid, Progress& progress) {
                    return smoothedShape(shape, grid, sigma, progress);
                });
    }
}

void changeMargin(Workspace& workspace, QWidget& window) {
    const double finest = workspace.grid().finestSpacing();
    OptionDialog dialog(window, QObject::tr("Grow or Shrink"),
                        QObject::tr("The object does not grow into other objects."));
    const auto direction =
        dialog.addChoice("marginDirection", QObject::tr("Direction"), {QObject::tr("Grow"), QObject::tr("Shrink")});
    const auto distance =
        dialog.addNumber("marginDistance", QObject::tr("Distance"), {finest, 1000 * finest}, 2 * finest, " mm");
    if (dialog.ask()) {
        reshape(workspace, direction() == 0 ? QObject::tr("Grow") : QObject::tr("Shrink"), workspace.activeObject(),
                [margin = direction() == 0 ? distance() : -distance()](const LabelMap& shape, const Grid& grid,
                                                                       Progress& progress) {
                    return withMargin(shape, grid, margin, progress);
                });
    }
}

void fillBetweenSlices(Workspace& workspace) {
    reshape(workspace, QObject::tr("Fill Between Slices"), workspace.activeObject(),
            [active = workspace.activeAxis()](const LabelMap& shape, const Grid& grid, Progress& progress) {
                return filledBetweenSlices(shape, grid, axisOfDrawing(shape).value_or(active), progress);
            });
}

/// What is accepted is never a preview, so the exact result is made first if need be.
void acceptObject(Workspace& workspace) {
    const Label object = workspace.activeObject();
    const auto accept = [&workspace, object](const std::function<void(Annotation&)>& first) {
        Label next = 0;
        workspace.edit(QObject::tr("Accept Object"), [&](Annotation& a) {
            first(a);
            next = a.accept(object);
        });
        workspace.setActiveObject(next);
        emit workspace.confirmed(
            QObject::tr("%1 is accepted and locked").arg(toQt(workspace.annotation().table.style(object).name)));
    };
    if (!workspace.annotation().needsExactRun()) {
        accept([](Annotation&) {});
        return;
    }
    workspace.computations().supersede(QObject::tr("Accepting"), [accept, &workspace,
                                                                  image = workspace.document().image(),
                                                                  source = workspace.annotation().sourceNow(
                                                                      LabelSource::Kind::Exact)](Progress& progress) {
        return [=, &workspace, labels = segmentFromMarkers(image, source.markers, source.settings, progress).labels] {
            if (workspace.annotation().sourceNow(LabelSource::Kind::Exact) == source) {
                accept([&](Annotation& a) { a.adoptResult(labels, source); });
            } else {
                emit workspace.noticed(QObject::tr("The markers changed in the meantime, so nothing was accepted."));
            }
        };
    });
}

} // namespace

void addFinishingActions(Workspace& workspace, ActionRegistry& actions) {
    actions.toolStrip().addSeparator();
    actions.menu(Menu::Tools).addSeparator();
    const auto add = [&](ActionSpec spec, const std::function<void()>& act) {
        spec.inStrip = true;
        actions.add(Menu::Tools, spec, [&workspace, act] {
            if (canReshape(workspace)) {
                act();
            }
        });
    };
    QWidget& window = actions.window();
    add({.id = "fillHoles",
         .text = QObject::tr("Fill &Holes"),
         .shortcuts = {QKeySequence("Shift+H")},
         .icon = "holes",
         .tip = QObject::tr("Adds the cavities inside the object")},
        [&workspace] { reshape(workspace, QObject::tr("Fill Holes"), workspace.activeObject(), withoutHoles); });
    add({.id = "smooth", .text = QObject::tr("Smooth…"), .shortcuts = {QKeySequence("Shift+S")}, .icon = "smooth"},
        [&] { smoothObject(workspace, window); });
    add({.id = "margin",
         .text = QObject::tr("&Grow or Shrink…"),
         .shortcuts = {QKeySequence("Shift+G")},
         .icon = "margin"},
        [&] { changeMargin(workspace, window); });
    add({.id = "fillBetween",
         .text = QObject::tr("Fill Between Sl&ices"),
         .shortcuts = {QKeySequence("Shift+F")},
         .icon = "between",
         .tip = QObject::tr("Draw the object on every few slices, and this fills the others")},
        [&workspace] { fillBetweenSlices(workspace); });

    actions.toolStrip().addSeparator();
    QAction* const lock = actions.add(Menu::Tools,
                                      {.id = "lockObject",
                                       .text = QObject::tr("Loc&k Object"),
                                       .shortcuts = {Qt::Key_K},
                                       .icon = "lock",
                                       .tip = QObject::tr("No run and no tool changes a locked object"),
                                       .inStrip = true},
                                      {});
    lock->setCheckable(true);
    QObject::connect(lock, &QAction::triggered, &workspace, [&workspace](bool locked) {
        workspace.edit(locked ? QObject::tr("Lock Object") : QObject::tr("Unlock Object"),
                       [&](Annotation& a) { a.setLocked(workspace.activeObject(), locked); });
    });
    for (const auto signal : {&Workspace::annotationChanged, &Workspace::activeObjectChanged}) {
        QObject::connect(&workspace, signal, lock, [&workspace, lock] {
            lock->setChecked(workspace.annotation().edits.locked.contains(workspace.activeObject()));
        });
    }
    actions.add(Menu::Tools,
                {.id = "acceptObject",
                 .text = QObject::tr("Accept and Start Next"),
                 .shortcuts = {QKeySequence("Ctrl+Return")},
                 .icon = "accept",
                 .tip = QObject::tr("Locks the object as it is, puts its markers away and adds the next"),
                 .inStrip = true},
                [&workspace] {
                    if (workspace.checkActiveObjectHasLabel()) {
                        acceptObject(workspace);
                    }
                });
    actions.add(Menu::Edit,
                {.id = "discardHandEdits",
                 .text = QObject::tr("Discard &Hand Edits"),
                 .tip = QObject::tr("Lets the markers decide again, except for locked objects")},
                [&workspace] { workspace.edit(QObject::tr("Discard Hand Edits"), &Annotation::discardHandEdits); });
}

} // namespace tarn::ui
