#include "ui/tools/painting.hpp"

#include "ui/shell/qt_conversions.hpp"

#include <QAction>
#include <QMenu>
#include <QToolBar>

namespace tarn::ui {

bool paintRegion(Workspace& workspace, const LabelMap& region, Layer layer, Side side, const QString& editName,
                 std::optional<Label> object) {
    const Label target = object.value_or(workspace.activeObject());
    if (!workspace.annotation().table.objects().contains(target) || !checkPaintable(workspace, layer, side, target)) {
        return false;
    }
    workspace.edit(editName, [&](Annotation& a) {
        if (layer == Layer::Markers) {
            a.paintMarkers(region, side == Side::Inside ? target : a.table.background());
        } else if (side == Side::Inside) {
            a.addByHand(region, target);
        } else {
            a.eraseByHand(region, target);
        }
    });
    return true;
}

bool checkPaintable(Workspace& workspace, Layer layer, Side side, std::optional<Label> object) {
    return (layer == Layer::Markers && side == Side::Outside) || checkUnlocked(workspace, object);
}

bool checkUnlocked(Workspace& workspace, std::optional<Label> object) {
    object = object.value_or(workspace.activeObject());
    const Annotation& annotation = workspace.annotation();
    const bool locked = annotation.edits.locked.contains(*object);
    if (locked) {
        emit workspace.noticed(QObject::tr("%1 is locked. Unlock it (K) to change it, or add another object (N).")
                                   .arg(toQt(annotation.table.style(*object).name)));
    }
    return !locked;
}

void addPaintingOptions(ActionRegistry& actions) {
    actions.toolStrip().addSeparator();
    actions.menu(Menu::Tools).addSeparator();
    actions.addSetting(Menu::Tools,
                       {.id = "ball",
                        .text = QObject::tr("Paint with a Ball"),
                        .shortcuts = {Qt::Key_B},
                        .icon = "ball",
                        .tip = QObject::tr("The brushes and the eraser reach into the slices on either side"),
                        .inStrip = true});
    actions.addSetting(
        Menu::Tools,
        {.id = "outlinesAsMarkers",
         .text = QObject::tr("Outlines Fill &Markers"),
         .shortcuts = {QKeySequence("Shift+B")},
         .icon = "marker",
         .tip = QObject::tr("A closed polygon or live wire becomes an IN or OUT marker instead of changing the label"),
         .inStrip = true});
}

bool paintsWithBall(const ActionRegistry& actions) {
    return actions.action("ball")->isChecked();
}

bool fillsMarkers(const ActionRegistry& actions) {
    return actions.action("outlinesAsMarkers")->isChecked();
}

} // namespace tarn::ui
