#include "ui/panels/panel.hpp"

#include "ui/shell/action_registry.hpp"
#include "ui/shell/widgets.hpp"

#include <QEvent>
#include <QJsonObject>
#include <QMenu>
#include <QScrollArea>
#include <QTabBar>
#include <QTabWidget>

namespace tarn::ui {
namespace {

class SideBar : public QScrollArea {
public:
    explicit SideBar(QWidget* content) {
        setAccessibleName(tr("Side bar"));
        setWidget(content);
        setFrameShape(NoFrame);
        setFocusPolicy(Qt::NoFocus);
        setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    }

    [[nodiscard]] QSize minimumSizeHint() const override { return {widget()->minimumSizeHint().width() + 12, 200}; }

protected:
    /// QScrollArea's own resizing would scroll as soon as the content had less than it prefers.
    bool viewportEvent(QEvent* event) override {
        if (event->type() == QEvent::Resize || event->type() == QEvent::LayoutRequest) {
            widget()->resize(viewport()->width(), std::max(viewport()->height(), widget()->minimumSizeHint().height()));
        }
        return QScrollArea::viewportEvent(event);
    }
};

} // namespace

Panel::Panel(Workspace& workspace, ActionRegistry& actions, const QString& title, const QString& tool)
    : workspace_(&workspace), tool_(actions.action(tool)) {
    setAccessibleName(title);
    connect(&workspace, &Workspace::savingView, this, [this](QJsonObject* view) {
        if (inFront_) {
            view->insert("panel", objectName());
        }
    });
    connect(&workspace, &Workspace::restoringView, this, [this](const QJsonObject& view) {
        if (view["panel"] == objectName()) {
            emit wantsFront();
        }
    });
}

void Panel::setInFront(bool inFront) {
    inFront_ = inFront;
    if (inFront && workspace_->hasDocument()) {
        tool_->setChecked(true);
        workspace_->present(presentation_);
        cameToFront();
    }
}

void Panel::present(Presentation presentation) {
    presentation_ = std::move(presentation);
    if (inFront_) {
        workspace_->present(presentation_);
    }
}

QWidget* makePanelTabs(const std::vector<Panel*>& panels, Workspace& workspace, ActionRegistry& actions) {
    auto* const tabs = named(new QTabWidget, "panels", QObject::tr("Panels"));
    tabs->setDocumentMode(true);
    tabs->tabBar()->setDrawBase(false);
    tabs->tabBar()->setExpanding(true);
    for (Panel* const panel : panels) {
        const int index = tabs->addTab(panel, panel->accessibleName());
        const auto bringToFront = [tabs, index] { tabs->setCurrentIndex(index); };
        QObject::connect(panel, &Panel::wantsFront, tabs, bringToFront);
        QAction* const action = actions.add(Menu::View,
                                            {.id = "show" + panel->objectName(),
                                             .text = QObject::tr("%1 Panel").arg(panel->accessibleName()),
                                             .shortcuts = {QString("F%1").arg(5 + index)}},
                                            bringToFront);
        tabs->setTabToolTip(index, action->toolTip());
        QObject::connect(&workspace, &Workspace::documentOpened, tabs, [=, &workspace] {
            tabs->setTabEnabled(index, panel->worksStreamed() || !workspace.isStreamed());
            action->setEnabled(workspace.hasDocument() && tabs->isTabEnabled(index));
        });
    }
    actions.menu(Menu::View).addSeparator();
    const auto follow = [panels](int front) {
        for (int i = 0; i < std::ssize(panels); ++i) {
            panels[i]->setInFront(i == front);
        }
    };
    QObject::connect(tabs, &QTabWidget::currentChanged, follow);
    follow(0);
    return tabs;
}

QWidget* makeSideBar(QWidget* content) {
    return new SideBar(content);
}

} // namespace tarn::ui
