#include "ui/features/objects/objects.hpp"

#include "core/volume/text.hpp"
#include "ui/widgets/controls.hpp"
#include "ui/widgets/theme.hpp"

#include <QAbstractTableModel>
#include <QBoxLayout>
#include <QColorDialog>
#include <QHeaderView>
#include <QTableView>

namespace tarn::ui {
namespace {

/// Each object's colour, name and volume.
class ObjectModel : public QAbstractTableModel {
public:
    enum Column : std::uint8_t { ColourColumn, NameColumn, VolumeColumn, ColumnCount };

    ObjectModel(OpenDocument& document, QObject* parent) : QAbstractTableModel(parent), document_(&document) {
        connect(&document, &OpenDocument::changed, this, &ObjectModel::follow);
    }

    [[nodiscard]] Label labelAt(int row) const { return labels_[row]; }

    [[nodiscard]] int rowOf(Label label) const {
        return static_cast<int>(std::lower_bound(labels_.begin(), labels_.end(), label) - labels_.begin());
    }

    [[nodiscard]] int rowCount(const QModelIndex& parent) const override {
        return parent.isValid() ? 0 : static_cast<int>(labels_.size());
    }

    [[nodiscard]] int columnCount(const QModelIndex& parent) const override {
        return parent.isValid() ? 0 : ColumnCount;
    }

    [[nodiscard]] QVariant data(const QModelIndex& index, int role) const override {
        const Label label = labelAt(index.row());
        const LabelStyle style = document_->annotation().table.style(label);
        const std::size_t voxels = voxelCounts_.contains(label) ? voxelCounts_.at(label) : 0;
        if (role == Qt::ToolTipRole) {
            return literalToolTip(tr("%1\nLabel %2, %3 voxels\nDouble-click to rename or recolour")
                                      .arg(toQt(style.name), QString::number(label), toQt(countText(voxels))));
        }
        if (index.column() == ColourColumn && role == Qt::DecorationRole) {
            return swatch(toQt(style.colour));
        }
        if (index.column() == NameColumn && role == Qt::DecorationRole &&
            document_->annotation().edits.locked.contains(label)) {
            return icon("lock");
        }
        if (index.column() == NameColumn && (role == Qt::DisplayRole || role == Qt::EditRole)) {
            return toQt(style.name);
        }
        if (index.column() == VolumeColumn && role == Qt::DisplayRole && voxels > 0) {
            return QString(millilitresText(static_cast<double>(voxels) * document_->grid().voxelMillilitres()) + " mL");
        }
        if (index.column() == VolumeColumn && role == Qt::TextAlignmentRole) {
            return static_cast<int>(Qt::AlignRight | Qt::AlignVCenter);
        }
        return {};
    }

    [[nodiscard]] Qt::ItemFlags flags(const QModelIndex& index) const override {
        return QAbstractTableModel::flags(index).setFlag(Qt::ItemIsEditable, index.column() == NameColumn);
    }

    bool setData(const QModelIndex& index, const QVariant& value, int /*role*/) override {
        const Label label = labelAt(index.row());
        const std::string name = value.toString().simplified().toStdString();
        if (!name.empty()) {
            document_->edit(tr("Rename"),
                            [&](Annotation& a) { a.table.setStyle(label, {name, a.table.colour(label)}); });
        }
        return !name.empty();
    }

private:
    void follow() {
        const Annotation& annotation = document_->annotation();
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

    OpenDocument* document_;
    std::vector<Label> labels_;
    LabelMap counted_;
    std::map<Label, std::size_t> voxelCounts_;
};

class ObjectList : public QWidget {
public:
    ObjectList(OpenDocument& document, ActiveObject& active, ActionRegistry& actions)
        : document_(&document), active_(&active), model_(new ObjectModel(document, this)),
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

        connect(table_->selectionModel(), &QItemSelectionModel::currentRowChanged, this,
                [this](const QModelIndex& index) {
                    if (index.isValid()) {
                        active_->set(model_->labelAt(index.row()));
                    }
                });
        connect(table_, &QTableView::doubleClicked, this, [this](const QModelIndex& index) {
            if (index.column() == ObjectModel::ColourColumn) {
                chooseColour();
            }
        });
        connect(model_, &ObjectModel::modelReset, this, &ObjectList::selectActiveObject);
        connect(&active, &ActiveObject::changed, this, &ObjectList::selectActiveObject);
    }

private:
    void addActions(ActionRegistry& actions) {
        const auto step = [this](int direction) {
            const int rows = model_->rowCount({});
            active_->set(model_->labelAt((model_->rowOf(active_->label()) + rows + direction) % rows));
        };
        actions.menu(Menu::Edit).addSeparator();
        actions.add(Menu::Edit, {.id = "addObject", .text = tr("&New Object"), .shortcuts = {Qt::Key_N}}, [this] {
            Label added = 0;
            document_->edit(tr("New Object"), [&](Annotation& a) { added = a.table.addObject(); });
            active_->set(added);
        });
        actions.add(Menu::Edit, {.id = "renameObject", .text = tr("Ren&ame Object"), .shortcuts = {Qt::Key_F2}},
                    [this] { table_->edit(table_->currentIndex().siblingAtColumn(ObjectModel::NameColumn)); });
        actions.add(Menu::Edit, {.id = "recolourObject", .text = tr("Object &Colour…")}, [this] { chooseColour(); });
        actions.add(Menu::Edit,
                    {.id = "removeObject", .text = tr("&Delete Object"), .tip = tr("With its markers and its label")},
                    [this] {
                        if (!active_->checkUnlocked()) {
                            return;
                        }
                        document_->edit(tr("Delete Object"),
                                        [object = active_->label()](Annotation& a) { a.removeObject(object); });
                    });
        actions.add(Menu::Edit, {.id = "nextObject", .text = tr("Ne&xt Object"), .shortcuts = {Qt::Key_Period}},
                    [step] { step(1); });
        actions.add(Menu::Edit, {.id = "previousObject", .text = tr("&Previous Object"), .shortcuts = {Qt::Key_Comma}},
                    [step] { step(-1); });
    }

    void chooseColour() {
        const Label object = active_->label();
        LabelStyle style = document_->annotation().table.style(object);
        if (const QColor chosen = QColorDialog::getColor(toQt(style.colour), this, tr("Object Colour"));
            chosen.isValid()) {
            style.colour = {static_cast<std::uint8_t>(chosen.red()), static_cast<std::uint8_t>(chosen.green()),
                            static_cast<std::uint8_t>(chosen.blue())};
            document_->edit(tr("Object Colour"), [&](Annotation& a) { a.table.setStyle(object, style); });
        }
    }

    void selectActiveObject() { table_->selectRow(model_->rowOf(active_->label())); }

    OpenDocument* document_;
    ActiveObject* active_;
    ObjectModel* model_;
    QTableView* table_;
};

} // namespace

QWidget* makeObjectList(OpenDocument& document, ActiveObject& active, ActionRegistry& actions) {
    return new ObjectList(document, active, actions);
}

} // namespace tarn::ui
