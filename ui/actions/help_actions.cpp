#include "ui/actions/help_actions.hpp"

#include "ui/shell/action_registry.hpp"

#include <QMessageBox>

namespace tarn::ui {
namespace {

QString mouseBindings() {
    const QList<std::pair<QString, QString>> rows{
        {QObject::tr("Wheel"), QObject::tr("Step through slices")},
        {QObject::tr("Ctrl+wheel"), QObject::tr("Zoom")},
        {QObject::tr("Middle drag"), QObject::tr("Pan")},
        {QObject::tr("Shift+move"), QObject::tr("Move the crosshair, with any tool")},
        {QObject::tr("Crosshair (1)"), QObject::tr("Left drag moves it, right drag zooms")},
        {QObject::tr("Contrast (2)"), QObject::tr("Drag sideways for the window, up and down for the level")},
        {QObject::tr("Brush (3)"), QObject::tr("Left button paints IN, right button paints OUT")},
        {QObject::tr("Eraser (4)"), QObject::tr("Either button removes markers")},
        {QObject::tr("Box (5)"), QObject::tr("Left drag limits the work, right button removes the box")},
        {QObject::tr("Paint the label (6)"), QObject::tr("Left button paints the result, right button erases it")},
        {QObject::tr("Polygon (7), live wire (8)"),
         QObject::tr("Click points; Enter fills, right button clears, Backspace goes back")},
        {QObject::tr("Ruler (9)"), QObject::tr("Left drag measures, right button on an end removes it")},
        {QObject::tr("3D view"), QObject::tr("Left drag turns, wheel or right drag zooms")},
    };
    QString table;
    for (const auto& [gesture, effect] : rows) {
        table += QString("<tr><td><nobr><b>%1</b></nobr></td><td><nobr>%2</nobr></td></tr>").arg(gesture, effect);
    }
    return "<table cellpadding=4>" + table + "</table><p>" + QObject::tr("The menus list every key.") + "</p>";
}

} // namespace

void addHelpActions(QWidget& window, ActionRegistry& actions) {
    actions.add(
        Menu::Help,
        {.id = "bindings", .text = QObject::tr("&Mouse and Keys"), .shortcuts = {Qt::Key_F1}, .needsDocument = false},
        [&window] { QMessageBox::about(&window, QObject::tr("Mouse and Keys"), mouseBindings()); });
    actions.add(Menu::Help, {.id = "about", .text = QObject::tr("&About Tarn"), .needsDocument = false}, [&window] {
        QMessageBox::about(&window, QObject::tr("About Tarn"),
                           QObject::tr("<h3>Tarn %1</h3><p>Segments 3D CT and MRI. MIT licence.</p>"
                                       "<p>Tarn is not a certified medical device.</p>")
                               .arg(TARN_VERSION));
    });
}

} // namespace tarn::ui
