#pragma once

#include "ui/shell/workspace.hpp"

#include <QWidget>

namespace tarn::ui {

class ActionRegistry;

/// A tab of the side bar. While it is in front, the views show what it presents.
class Panel : public QWidget {
    Q_OBJECT

public:
    /// `tool` is the action of the tool that goes with this panel.
    Panel(Workspace& workspace, ActionRegistry& actions, const QString& title, const QString& tool);

    void setInFront(bool inFront);

    /// Whether it can work on a result that stays on disk.
    [[nodiscard]] virtual bool worksStreamed() const { return false; }

signals:
    void wantsFront();

protected:
    [[nodiscard]] Workspace& workspace() const { return *workspace_; }
    [[nodiscard]] bool isInFront() const { return inFront_; }
    void present(Presentation presentation);
    /// Called when the panel comes to the front, for work that should wait until then.
    virtual void cameToFront() {}

private:
    Workspace* workspace_;
    QAction* tool_;
    Presentation presentation_;
    bool inFront_ = false;
};

/// The tabs, with a key for each.
[[nodiscard]] QWidget* makePanelTabs(const std::vector<Panel*>& panels, Workspace& workspace, ActionRegistry& actions);

/// On a low screen, it scrolls instead of pushing the window past the edge.
[[nodiscard]] QWidget* makeSideBar(QWidget* content);

} // namespace tarn::ui
