#include "ui/shell/main_window.hpp"

#include "ui/actions/export_actions.hpp"
#include "ui/actions/help_actions.hpp"
#include "ui/actions/history_actions.hpp"
#include "ui/components/component_panel.hpp"
#include "ui/filters/image_filters.hpp"
#include "ui/filters/label_filters.hpp"
#include "ui/markers/marker_panel.hpp"
#include "ui/panels/display_panel.hpp"
#include "ui/parcels/parcel_plots.hpp"
#include "ui/shell/message_banner.hpp"
#include "ui/shell/qt_conversions.hpp"
#include "ui/shell/status_bar.hpp"
#include "ui/shell/welcome_page.hpp"
#include "ui/shell/widgets.hpp"
#include "ui/tools/box_tool.hpp"
#include "ui/tools/brush_tool.hpp"
#include "ui/tools/finishing_actions.hpp"
#include "ui/tools/navigation_tools.hpp"
#include "ui/tools/outline_tools.hpp"
#include "ui/tools/painting.hpp"
#include "ui/tools/ruler_tool.hpp"
#include "ui/tree/tree_panel.hpp"
#include "ui/views/view_grid.hpp"

#include <QBoxLayout>
#include <QCloseEvent>
#include <QMenu>
#include <QMimeData>
#include <QScreen>
#include <QSettings>
#include <QSplitter>
#include <QStackedWidget>

namespace tarn::ui {
namespace {

std::optional<std::filesystem::path> droppedPath(const QDropEvent& event) {
    const QList<QUrl> urls = event.mimeData()->urls();
    return !urls.isEmpty() && urls.front().isLocalFile() ? std::optional(toPath(urls.front().toLocalFile()))
                                                         : std::nullopt;
}

QWidget* stacked(QWidget* top, QWidget* bottom, int topStretch) {
    auto* const column = new QWidget;
    auto* const layout = new QVBoxLayout(column);
    layout->setContentsMargins({});
    layout->setSpacing(0);
    layout->addWidget(top, topStretch);
    layout->addWidget(bottom, 1 - topStretch);
    return column;
}

} // namespace

MainWindow::MainWindow()
    : actions_(*this, workspace_),
      opener_(*this, workspace_, actions_, [this](const auto& proceed) { projects_.afterSavingWork(proceed); }),
      exporter_(*this, workspace_), projects_(workspace_, actions_, exporter_),
      imports_(workspace_, actions_, exporter_), autosave_(workspace_) {
    addExportActions(workspace_, actions_, exporter_);
    actions_.menu(Menu::File).addSeparator();
    actions_.add(Menu::File, {.id = "quit", .text = tr("&Quit"), .shortcuts = {tr("Ctrl+Q")}, .needsDocument = false},
                 [this] { close(); });
    addHistoryActions(workspace_, actions_);
    addImageFilters(workspace_, actions_);
    addLabelFilters(workspace_, actions_);
    addFilteredImageActions(workspace_, actions_, exporter_);
    addHelpActions(*this, actions_);

    auto* const pages = new QStackedWidget;
    pages->addWidget(makeWelcomePage(actions_));
    pages->addWidget(makeWorkPage());
    setCentralWidget(stacked(new MessageBanner(workspace_), pages, 0));
    setStatusBar(new StatusBar(workspace_, actions_));
    connect(&workspace_, &Workspace::documentOpened, pages, [this, pages] {
        pages->setCurrentIndex(workspace_.hasDocument() ? 1 : 0);
        views_->setFocus();
    });
    connect(&workspace_, &Workspace::savedStateChanged, this, &MainWindow::showTitle);

    setWindowTitle("Tarn");
    setAcceptDrops(true);
    if (!restoreGeometry(QSettings().value("window/geometry").toByteArray())) {
        constexpr QSize kRoomForTheFrame(8, 44);
        resize(QSize(1600, 1000).boundedTo(screen()->availableSize() - kRoomForTheFrame));
    }
}

MainWindow::~MainWindow() {
    // The widgets refer to members, which would otherwise go first.
    delete centralWidget();
    delete statusBar();
}

bool MainWindow::isIdle() {
    return !workspace_.isBusy() && views_->isUpToDate();
}

QWidget* MainWindow::makeWorkPage() {
    auto* const page = named(new QSplitter, "workPage", tr("Panels and views"));
    auto* const tools = new ToolBox(actions_, page);
    addNavigationTools(*tools, workspace_);
    addBrushTools(*tools, workspace_, actions_);
    addBoxTool(*tools, workspace_, actions_);
    addLabelBrush(*tools, workspace_, actions_);
    addOutlineTools(*tools, workspace_, actions_);
    addRulerTool(*tools, workspace_, actions_);
    addPaintingOptions(actions_);
    addFinishingActions(workspace_, actions_);
    views_ = new ViewGrid(workspace_, *tools, actions_);

    auto* const markers = new MarkerPanel(workspace_, actions_);
    auto* const components = new ComponentPanel(workspace_, actions_);
    auto* const tree = new TreePanel(workspace_, actions_, exporter_);
    QWidget* const tabs = makePanelTabs({markers, components, tree}, workspace_, actions_);

    page->addWidget(makeSideBar(stacked(tabs, new DisplayPanel(workspace_, actions_), 1)));
    page->addWidget(stacked(views_, new ParcelPlots(workspace_, tree->browser()), 1));
    page->setChildrenCollapsible(false);
    page->setStretchFactor(1, 1);
    if (!page->restoreState(QSettings().value("window/splitter").toByteArray())) {
        page->setSizes({360, 1000});
    }
    return page;
}

void MainWindow::showTitle() {
    const Document& document = workspace_.document();
    QString name = toQt((document.projectPath().empty() ? document.scan().path : document.projectPath()).filename());
    setWindowTitle(workspace_.hasDocument() ? name.replace("[*]", "[*][*]") + "[*] – Tarn" : QString("Tarn[*]"));
    setWindowModified(document.isUnsaved());
}

void MainWindow::closeEvent(QCloseEvent* event) {
    if (!mayClose_ && workspace_.fileJobs().isBusy()) {
        // Closing now could abandon a file that is being written, so it waits its turn. Two such requests
        // would wait for each other without end.
        workspace_.fileJobs().supersede(tr("Closing"), [this](Progress&) { return [this] { close(); }; });
    } else if (!mayClose_) {
        projects_.afterSavingWork([this] {
            mayClose_ = true;
            QMetaObject::invokeMethod(this, &QWidget::close, Qt::QueuedConnection); // In case an export came first.
        });
    }
    event->setAccepted(mayClose_);
    if (mayClose_) {
        autosave_.discard();
        QSettings().setValue("window/geometry", saveGeometry());
        if (workspace_.documentId() > 0) { // Until then it has not been laid out.
            QSettings().setValue("window/splitter", findChild<QSplitter*>("workPage")->saveState());
        }
    }
}

void MainWindow::dragEnterEvent(QDragEnterEvent* event) {
    if (droppedPath(*event)) {
        event->setDropAction(Qt::CopyAction);
        event->accept();
    }
}

void MainWindow::dropEvent(QDropEvent* event) {
    if (const auto path = droppedPath(*event)) {
        event->setDropAction(Qt::CopyAction);
        event->accept();
        // Queued, because a question about unsaved work would freeze the program that the file was dragged from.
        QMetaObject::invokeMethod(
            this, [this, image = *path] { opener_.open({.image = image}); }, Qt::QueuedConnection);
    }
}

} // namespace tarn::ui
