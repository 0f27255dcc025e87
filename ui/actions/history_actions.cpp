#include "ui/actions/history_actions.hpp"

#include "ui/shell/action_registry.hpp"
#include "ui/shell/qt_conversions.hpp"
#include "ui/shell/workspace.hpp"

#include <QMenu>
#include <QToolBar>

namespace tarn::ui {

void addHistoryActions(Workspace& workspace, ActionRegistry& actions) {
    actions.toolBar().addSeparator();
    QAction* const undo = actions.add(
        Menu::Edit, {.id = "undo", .text = QObject::tr("&Undo"), .shortcuts = {QKeySequence("Ctrl+Z")}, .icon = "undo"},
        [&workspace] { workspace.undo(); });
    QAction* const redo = actions.add(Menu::Edit,
                                      {.id = "redo",
                                       .text = QObject::tr("&Redo"),
                                       .shortcuts = {QKeySequence("Ctrl+Shift+Z"), QKeySequence("Ctrl+Y")},
                                       .icon = "redo"},
                                      [&workspace] { workspace.redo(); });
    QObject::connect(&workspace, &Workspace::annotationChanged, undo, [&workspace, undo, redo] {
        const auto describe = [](QAction* action, const QString& verb, const std::optional<std::string>& step) {
            action->setEnabled(step.has_value());
            action->setText(step ? verb + ' ' + toQt(*step) : verb);
        };
        describe(undo, QObject::tr("&Undo"), workspace.document().undoName());
        describe(redo, QObject::tr("&Redo"), workspace.document().redoName());
    });

    actions.menu(Menu::Edit).addSeparator();
    actions.add(Menu::Edit, {.id = "clearMarkers", .text = QObject::tr("Clear &Markers")}, [&workspace] {
        workspace.edit(QObject::tr("Clear Markers"), [](Annotation& a) { a.markers = LabelMap(a.markers.extent()); });
    });
    actions.add(Menu::Edit, {.id = "clearLabels", .text = QObject::tr("Clear &Labels")}, [&workspace] {
        workspace.edit(QObject::tr("Clear Labels"), [](Annotation& a) { a.setLabels(LabelMap(a.labels.extent())); });
    });
}

} // namespace tarn::ui
