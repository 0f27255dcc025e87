#include "ui/markers/object_list.hpp"

#include "core/volume/text.hpp"
#include "ui/shell/action_registry.hpp"
#include "ui/shell/qt_conversions.hpp"
#include "ui/shell/widgets.hpp"
#include "ui/shell/workspace.hpp"
#include "ui/tools/painting.hpp"

#include <QBoxLayout>
#include <QColorDialog>
#include <QHeaderView>
#include <QMenu>
#include <QTableView>

namespace tarn::ui {

ObjectModel::ObjectModel(Workspace& workspace, QObject* parent) : QAbstractTableModel(parent), workspace_(&workspace) {
    connect(&workspace, &Workspace::annotationChanged, this, &ObjectModel::follow);
}

int ObjectModel::rowOf(Label label) const {
    return static_cast<int>(std::lower_bound(labels_.begin(), labels_.end(), label) - labels_.begin());
}

int ObjectModel::rowCount(const QModelIndex& parent) const {
    return parent.isValid() ? 0 : static_cast<int>(labels_.size());
}

int ObjectModel::columnCount(const QModelIndex& parent) const {
    return parent.isValid() ? 0 : ColumnCount;
}

QVariant ObjectModel::data(const QModelIndex& index, int role) const {
    const Label label = labelAt(index.row());
    const LabelStyle style = workspace_->annotation().table.style(label);
    const std::size_t voxels = voxelCounts_.contains(label) ? voxelCounts_.at(label) : 0;
    if (role == Qt::ToolTipRole) {
        return literalToolTip(tr("%1\nLabel %2, %3 voxels\nDouble-click to rename or recolour")
                                  .arg(toQt(style.name), QString::number(label), toQt(countText(voxels))));
    }
    if (index.column() == ColourColumn && role == Qt::DecorationRole) {
        return swatch(toQt(style.colour));
    }
    if (index.column() == NameColumn && role == Qt::DecorationRole &&
        workspace_->annotation().edits.locked.contains(label)) {
        return icon("lock");
    }
    if (index.column() == NameColumn && (role == Qt::DisplayRole || role == Qt::EditRole)) {
        return toQt(style.name);
    }
    if (index.column() == VolumeColumn && role == Qt::DisplayRole && voxels > 0) {
        return QString(millilitresText(static_cast<double>(voxels) * workspace_->grid().voxelMillilitres()) + " mL");
    }
    if (index.column() == VolumeColumn && role == Qt::TextAlignmentRole) {
        return static_cast<int>(Qt::AlignRight | Qt::AlignVCenter);
    }
    return {};
}

Qt::ItemFlags ObjectModel::flags(const QModelIndex& index) const {
    return QAbstractTableModel::flags(index).setFlag(Qt::ItemIsEditable, index.column() == NameColumn);
}

bool ObjectModel::setData(const QModelIndex& index, const QVariant& value, int /*role*/) {
    const Label label = labelAt(index.row());
    const std::string name = value.toString().simplified().toStdString();
    if (!name.empty()) {
        workspace_->edit(tr("Rename"), [&](Annotation& a) { a.table.setStyle(label, {name, a.table.colour(label)}); });
    }
    return !name.empty();
}

void ObjectModel::follow() {
    const Annotation& annotation = workspace_->annotation();
    if (counted_ != annotation.labels) {
        counted_ = annotation.labels;
        voxelCounts_ = counted_.voxelCounts();
    }
    std::vector<Label> labels;
    for (const auto& [label, style] : annotation.table.objects()) {
        labels.push_back(label);
    }
    if (labels == labels_) {
        emit dataChanged(index(0, 0), index(rowCount({}) - 1, VolumeColumn));
    } else {
        beginResetModel();
        labels_ = std::move(labels);
        endResetModel();
    }
}

ObjectList::ObjectList(Workspace& workspace, ActionRegistry& actions)
    : workspace_(&workspace), model_(new ObjectModel(workspace, this)),
      table_(named(new QTableView, "objects", tr("Objects"))) {
    addActions(actions);
    table_->setModel(model_);
    configureAsList(*table_);
    table_->setEditTriggers(QAbstractItemView::DoubleClicked);
    QHeaderView& columns = *table_->horizontalHeader();
    columns.hide();
    columns.setMinimumSectionSize(20);
    columns.resizeSection(ObjectModel::ColourColumn, 26);
    columns.setSectionResizeMode(ObjectModel::NameColumn, QHeaderView::Stretch);
    columns.resizeSection(ObjectModel::VolumeColumn, fontMetrics().horizontalAdvance("000000.0 mL") + 12);

    auto* const heading = new QHBoxLayout;
    heading->setSpacing(0);
    heading->addWidget(headingLabel(tr("Objects")), 1);
    heading->addWidget(iconButtonFor(actions.action("addObject"), "add"));
    heading->addWidget(iconButtonFor(actions.action("removeObject"), "remove"));
    auto* const layout = new QVBoxLayout(this);
    layout->setContentsMargins({});
    layout->setSpacing(2);
    layout->addLayout(heading);
    layout->addWidget(table_);

    connect(table_->selectionModel(), &QItemSelectionModel::currentRowChanged, this, [this](const QModelIndex& index) {
        if (index.isValid()) {
            workspace_->setActiveObject(model_->labelAt(index.row()));
        }
    });
    connect(table_, &QTableView::doubleClicked, this, [this](const QModelIndex& index) {
        if (index.column() == ObjectModel::ColourColumn) {
            chooseColour();
        }
    });
    connect(model_, &ObjectModel::modelReset, this, &ObjectList::selectActiveObject);
    connect(&workspace, &Workspace::activeObjectChanged, this, &ObjectList::selectActiveObject);
}

void ObjectList::addActions(ActionRegistry& actions) {
    const auto step = [this](int direction) {
        const int rows = model_->rowCount({});
        workspace_->setActiveObject(
            model_->labelAt((model_->rowOf(workspace_->activeObject()) + rows + direction) % rows));
    };
    actions.menu(Menu::Edit).addSeparator();
    actions.add(Menu::Edit, {.id = "addObject", .text = tr("&New Object"), .shortcuts = {Qt::Key_N}}, [this] {
        Label added = 0;
        workspace_->edit(tr("New Object"), [&](Annotation& a) { added = a.table.addObject(); });
        workspace_->setActiveObject(added);
    });
    actions.add(Menu::Edit, {.id = "renameObject", .text = tr("Ren&ame Object"), .shortcuts = {Qt::Key_F2}},
                [this] { table_->edit(table_->currentIndex().siblingAtColumn(ObjectModel::NameColumn)); });
    actions.add(Menu::Edit, {.id = "recolourObject", .text = tr("Object &Colour…")}, [this] { chooseColour(); });
    actions.add(Menu::Edit,
                {.id = "removeObject", .text = tr("&Delete Object"), .tip = tr("With its markers and its label")},
                [this] {
                    if (!checkUnlocked(*workspace_)) {
                        return;
                    }
                    workspace_->edit(tr("Delete Object"),
                                     [object = workspace_->activeObject()](Annotation& a) { a.removeObject(object); });
                });
    actions.add(Menu::Edit, {.id = "nextObject", .text = tr("Ne&xt Object"), .shortcuts = {Qt::Key_Period}},
                [step] { step(1); });
    actions.add(Menu::Edit, {.id = "previousObject", .text = tr("&Previous Object"), .shortcuts = {Qt::Key_Comma}},
                [step] { step(-1); });
}

void ObjectList::chooseColour() {
    const Label object = workspace_->activeObject();
    LabelStyle style = workspace_->annotation().table.style(object);
    if (const QColor chosen = QColorDialog::getColor(toQt(style.colour), this, tr("Object Colour")); chosen.isValid()) {
        style.colour = {static_cast<std::uint8_t>(chosen.red()), static_cast<std::uint8_t>(chosen.green()),
                        static_cast<std::uint8_t>(chosen.blue())};
        workspace_->edit(tr("Object Colour"), [&](Annotation& a) { a.table.setStyle(object, style); });
    }
}

void ObjectList::selectActiveObject() {
    table_->selectRow(model_->rowOf(workspace_->activeObject()));
}

} // namespace tarn::ui
