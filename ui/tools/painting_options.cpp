#include "ui/tools/tools.hpp"

namespace tarn::ui {

void addPaintingOptions(ActionRegistry& actions) {
    actions.toolStrip().addSeparator();
    actions.menu(Menu::Tools).addSeparator();
    actions.addSetting(Menu::Tools, {.id = "ball",
                                     .text = tr("Paint with a Ball"),
                                     .shortcuts = {Qt::Key_B},
                                     .icon = "ball",
                                     .tip = tr("The brushes and the eraser reach into the slices on either side"),
                                     .inStrip = true});
    actions.addSetting(
        Menu::Tools,
        {.id = "outlinesAsMarkers",
         .text = tr("Outlines Fill &Markers"),
         .shortcuts = {QKeySequence("Shift+B")},
         .icon = "marker",
         .tip = tr("A closed polygon or live wire becomes an IN or OUT marker instead of changing the label"),
         .inStrip = true});
}

bool paintsWithBall(const ActionRegistry& actions) {
    return actions.action("ball")->isChecked();
}

bool fillsMarkers(const ActionRegistry& actions) {
    return actions.action("outlinesAsMarkers")->isChecked();
}

} // namespace tarn::ui
