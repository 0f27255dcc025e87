#include "ui/tree/tree_panel.hpp"

#include "core/io/image_files.hpp"
#include "core/volume/error.hpp"
#include "core/volume/text.hpp"
#include "ui/parcels/parcel_actions.hpp"
#include "ui/shell/action_registry.hpp"
#include "ui/shell/qt_conversions.hpp"
#include "ui/shell/widgets.hpp"
#include "ui/tree/cut_control.hpp"
#include "ui/tree/hierarchy_dialog.hpp"
#include "ui/tree/tree_actions.hpp"
#include "ui/tree/tree_exports.hpp"
#include "ui/tree/tree_model.hpp"
#include "ui/views/overlay.hpp"

#include <QGridLayout>
#include <QHeaderView>
#include <QLineEdit>
#include <QMenu>
#include <QScopedValueRollback>
#include <QTreeView>

namespace tarn::ui {
namespace {

Affinities affinitiesFor(const HierarchyRequest& request, const Volume& image, Progress& progress) {
    if (request.file.empty()) {
        return {image, request.affinities, progress};
    }
    progress.begin("Read");
    const Volume volume = readVolumeOnGrid(request.file, image.grid(), progress);
    return concerning(request.file, [&] { return Affinities(volume, request.affinities, progress); });
}

} // namespace

TreePanel::TreePanel(Workspace& workspace, ActionRegistry& actions, FileExporter& files)
    : Panel(workspace, actions, tr("Tree"), "crosshairTool"), browser_(new TreeBrowser(workspace, this)),
      model_(new TreeModel(workspace, *browser_)), view_(named(new QTreeView, "segmentTree", tr("Segment tree"))),
      search_(named(new QLineEdit, "segmentSearch", tr("Find a segment by its number"))),
      summary_(named(hintLabel(), "treeSummary", tr("Selection"))), dialog_(new HierarchyDialog(this)),
      highlighter_(workspace, [this] { presentViews(); }) {
    setObjectName("TreePanel");
    actions.add(Menu::Segment,
                {.id = "buildTree",
                 .text = tr("&Build Tree…"),
                 .shortcuts = {tr("Ctrl+B")},
                 .tip = tr("Split the volume into segments that can be merged")},
                [this] { build(); });
    actions.add(Menu::Segment,
                {.id = "findSegment", .text = tr("&Find Segment"), .shortcuts = {tr("Ctrl+G")}, .worksStreamed = true},
                [this] {
                    emit wantsFront();
                    search_->setFocus();
                    search_->selectAll();
                });
    QMenu& selectionMenu = *actions.menu(Menu::Segment).addMenu(tr("Selected Se&gments"));
    QMenu& exportMenu = *actions.menu(Menu::Segment).addMenu(tr("&Export from the Tree"));
    connect(new TreeActions(workspace, *browser_, actions, selectionMenu), &TreeActions::used, this,
            &Panel::wantsFront);
    new TreeExports(workspace, *browser_, files, actions, exportMenu);
    addParcelActions(workspace, actions, *browser_, files, exportMenu);
    layOut(actions, selectionMenu, exportMenu);

    connect(search_, &QLineEdit::returnPressed, this, &TreePanel::search);
    connect(view_->selectionModel(), &QItemSelectionModel::selectionChanged, this, &TreePanel::selectRows);
    connect(browser_, &TreeBrowser::treeChanged, this, &TreePanel::showTree);
    connect(browser_, &TreeBrowser::cutChanged, this, &TreePanel::presentViews);
    connect(browser_, &TreeBrowser::selectionChanged, this, &TreePanel::showSelection);
    connect(&workspace, &Workspace::annotationChanged, view_->viewport(), qOverload<>(&QWidget::update));
    connect(&workspace, &Workspace::voxelPicked, this, [this](const Index3& voxel, Qt::KeyboardModifiers modifiers) {
        if (browser_->hasTree() && isInFront()) {
            browser_->pick(browser_->segmentAt(voxel), modifiers.testFlag(Qt::ControlModifier));
        }
    });
    connect(&workspace, &Workspace::documentOpened, this, [this] {
        if (this->workspace().annotation().hierarchy) {
            emit wantsFront();
        }
    });
    showSelection();
}

void TreePanel::layOut(ActionRegistry& actions, QMenu& selectionMenu, QMenu& exportMenu) {
    view_->setModel(model_);
    view_->setUniformRowHeights(true);
    view_->setIndentation(12);
    view_->setIconSize({12, 12});
    view_->setSelectionMode(QAbstractItemView::ExtendedSelection);
    view_->setEditTriggers(QAbstractItemView::DoubleClicked);
    view_->setExpandsOnDoubleClick(false);
    view_->setContextMenuPolicy(Qt::ActionsContextMenu);
    view_->addActions(selectionMenu.actions());
    QHeaderView& columns = *view_->header();
    columns.setStretchLastSection(false);
    columns.setSectionResizeMode(TreeModel::SegmentColumn, QHeaderView::Stretch);
    for (int column = 1; const char* const widest : {"00,000,000", "0000.0", "Affinity.."}) {
        columns.resizeSection(column++, fontMetrics().horizontalAdvance(widest) + 10);
    }
    search_->setPlaceholderText(tr("Find number"));
    search_->setToolTip(actions.action("findSegment")->toolTip());
    summary_->setMinimumHeight(2 * fontMetrics().lineSpacing());

    auto* const layout = new QGridLayout(this);
    layout->setContentsMargins(12, 10, 12, 8);
    QPushButton* const parcellate = buttonFor(actions.action("parcellate"), "primary");
    auto* const starts = new QHBoxLayout;
    starts->addWidget(parcellate, 1);
    QPushButton* const build = buttonFor(actions.action("buildTree"), "primary");
    starts->addWidget(build, 1);
    starts->addWidget(search_, 1);
    layout->addLayout(starts, 0, 0, 1, 4);
    connect(&workspace(), &Workspace::documentOpened, parcellate, [this, parcellate, build] {
        constexpr std::size_t kAffinityChannels = 3;
        const bool isRun = workspace().document().scan().volume.frameCount() > kAffinityChannels;
        parcellate->setVisible(isRun);
        build->setVisible(!isRun);
    });
    layout->addWidget(new CutControl(*browser_), 1, 0, 1, 4);
    layout->addWidget(view_, 2, 0, 1, 4);
    layout->addWidget(summary_, 3, 0, 1, 4);
    layout->addWidget(buttonFor(actions.action("mergeSegments")), 4, 0);
    layout->addWidget(buttonFor(actions.action("splitSegments")), 4, 1);
    layout->addWidget(menuButton("selectionMenu", tr("More"), selectionMenu), 4, 2);
    layout->addWidget(menuButton("treeExportMenu", tr("Export"), exportMenu), 4, 3);
    layout->setRowStretch(2, 1);
}

void TreePanel::build() {
    emit wantsFront();
    if (dialog_->exec() != QDialog::Accepted) {
        return;
    }
    workspace().computations().supersede(
        tr("Building the tree"),
        [this, request = dialog_->request(), image = workspace().document().image()](Progress& progress) {
            const Affinities affinities = affinitiesFor(request, image, progress);
            return [this, warnings = affinities.warnings(),
                    hierarchy =
                        std::make_shared<const Hierarchy>(buildHierarchy(affinities, request.thresholds, progress))] {
                workspace().edit(tr("Build Tree"), [&](Annotation& a) { a.setHierarchy(hierarchy); });
                emit workspace().confirmed(
                    tr("Built a tree of %1 segments").arg(toQt(countText(hierarchy -> segmentCount()))));
                workspace().notify(warnings);
            };
        });
}

void TreePanel::search() {
    const Label segment = search_->text().trimmed().toUInt();
    if (!browser_->hasTree() || !browser_->tree()->hasSegment(segment)) {
        emit workspace().failed(tr("There is no segment \"%1\".").arg(search_ -> text()));
        return;
    }
    browser_->select({{browser_->tree()->top(segment), segment}});
    browser_->goTo(segment);
    view_->setFocus();
}

void TreePanel::selectRows() {
    if (syncing_) {
        return;
    }
    const QScopedValueRollback guard(syncing_, true);
    std::vector<TreeBrowser::Selected> selection;
    for (const QModelIndex& index : view_->selectionModel()->selectedIndexes()) {
        if (const Label segment = TreeModel::segmentAt(index); index.column() == 0) {
            selection.push_back({browser_->tree()->top(segment), segment});
        }
    }
    browser_->select(selection);
    if (!selection.empty()) {
        browser_->goTo(selection.back().anchor);
    }
}

void TreePanel::showTree() {
    view_->setColumnHidden(TreeModel::AffinityColumn, browser_->hasParcels());
    view_->expand(model_->index(0, 0, {}));
}

void TreePanel::showSelection() {
    std::size_t voxels = 0;
    QItemSelection rows;
    const auto groups = browser_->selectedGroups();
    for (const SegmentTree::Node group : groups) {
        voxels += browser_->tree()->size(group);
    }
    if (!syncing_) {
        const QScopedValueRollback guard(syncing_, true);
        for (const TreeBrowser::Selected& item : browser_->selection()) {
            const QModelIndex row = model_->indexOf(browser_->tree()->head(item.node));
            rows.select(row, row);
            view_->selectionModel()->setCurrentIndex(row, QItemSelectionModel::NoUpdate);
            view_->scrollTo(row);
        }
        view_->selectionModel()->select(rows, QItemSelectionModel::ClearAndSelect | QItemSelectionModel::Rows);
    }

    if (groups.empty()) {
        highlighter_.clear();
        summary_->setText(
            browser_->hasTree()
                ? tr("Click a voxel or a row to select it. Ctrl+click adds. ] grows the selection and [ shrinks it.")
                : tr("Build a tree from this scan, a boundary map or affinities, or parcellate a time series."));
    } else {
        const SegmentTree& tree = *browser_->tree();
        const bool isPartOfRow = groups.size() == 1 && groups[0] != tree.top(tree.head(groups[0]));
        summary_->setText((tr("%1 selected: %2 voxels, %3 mL") +
                           (isPartOfRow ? tr(". Its row also counts what merges into it later.") : QString()))
                              .arg(groups.size())
                              .arg(toQt(countText(voxels)), millilitresText(static_cast<double>(voxels) *
                                                                            workspace().grid().voxelMillilitres())));
        highlighter_.show(browser_->hierarchy()->segments, [table = browser_->selectedHeads()] { return *table; });
    }
    presentViews();
}

void TreePanel::presentViews() {
    view_->viewport()->update();
    if (!browser_->hasTree()) {
        highlighter_.clear();
        present({});
        return;
    }
    std::set<Label> anchors; // Two clicks in one group are shown, since a split will part them.
    if (const auto& selection = browser_->selection();
        selection.size() == 2 && selection[0].node == selection[1].node) {
        anchors = {selection[0].anchor, selection[1].anchor};
    }
    const auto colour = [anchors, heads = browser_->heads(), selected = browser_->selectedHeads()](Label segment) {
        if (selected && (*selected)[segment] != 0) {
            return anchors.contains(segment) ? qRgb(255, 255, 255) : toQt(defaultColour((*selected)[segment]));
        }
        const QRgb own = toQt(defaultColour((*heads)[segment]));
        return selected ? dimmed(own) : own;
    };
    const auto describe = [heads = browser_->heads(), parcels = browser_->parcelNumbers()](Label segment) {
        if (segment == 0) {
            return tr("No segment");
        }
        if (parcels) {
            return tr("Parcel %1, under segment %2").arg((*parcels)[segment]).arg((*heads)[segment]);
        }
        return (*heads)[segment] == segment ? tr("Segment %1").arg(segment)
                                            : tr("Segment %1, merged into %2").arg(segment).arg((*heads)[segment]);
    };
    present({segmentOverlay(browser_->hierarchy()->segments, colour, describe), highlighter_.region(),
             browser_->hierarchy()->segments.grid()});
}

} // namespace tarn::ui
