#pragma once

#include <QAction>
#include <QKeySequence>

#include <functional>
#include <map>

class QMainWindow;
class QMenu;
class QToolBar;

namespace tarn::ui {

class Workspace;

enum class Menu : std::uint8_t { File, Edit, Tools, Segment, Filters, View, Help };

struct ActionSpec {
    /// The object name, by which tests and other parts of the window find the action.
    QString id;
    QString text;
    QList<QKeySequence> shortcuts{};
    /// An action with an icon also goes on the tool bar.
    QString icon{};
    QString tip{};
    bool needsDocument = true;
    /// Its icon goes on the strip of finishing tools instead.
    bool inStrip = false;
    /// It needs no voxels in memory. That goes without saying in the View menu.
    bool worksStreamed = false;
};

/// Where each feature puts its actions, so that all are in a menu and name their shortcut in their tool tip.
class ActionRegistry {
public:
    ActionRegistry(QMainWindow& window, Workspace& workspace);

    QAction* add(QMenu& menu, const ActionSpec& spec, const std::function<void()>& trigger);
    QAction* add(Menu menu, const ActionSpec& spec, const std::function<void()>& trigger);
    QAction* addToggle(Menu menu, const ActionSpec& spec, bool checked, const std::function<void(bool)>& toggle);

    /// A toggle that is off at first, and is remembered from one start to the next.
    QAction* addSetting(Menu menu, const ActionSpec& spec);

    [[nodiscard]] QAction* action(const QString& id) const;
    [[nodiscard]] QMenu& menu(Menu menu) const { return *menus_.at(menu); }
    [[nodiscard]] QWidget& window() const;
    [[nodiscard]] QToolBar& toolBar() const { return *toolBar_; }
    [[nodiscard]] QToolBar& toolStrip() const { return *toolStrip_; }
    void enableWithDocument(QAction* action, bool worksStreamed = false) const;

private:
    QMainWindow* window_;
    Workspace* workspace_;
    QToolBar* toolBar_;
    QToolBar* toolStrip_;
    std::map<Menu, QMenu*> menus_;
};

[[nodiscard]] QIcon icon(const QString& name);

} // namespace tarn::ui
