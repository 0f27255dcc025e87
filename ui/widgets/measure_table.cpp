#include "ui/widgets/measure_table.hpp"

#include "ui/widgets/controls.hpp"
#include "ui/widgets/measure_filter.hpp"

#include <QHeaderView>
#include <QScopedValueRollback>
#include <QTableView>
#include <QVBoxLayout>

#include <cmath>
#include <set>

namespace tarn::ui {

class MeasureTable::Model : public QAbstractTableModel {
public:
    Model(std::function<QRgb(Label)> colour, QObject* parent)
        : QAbstractTableModel(parent), colour_(std::move(colour)) {}

    [[nodiscard]] const std::shared_ptr<const MeasureRows>& rows() const { return rows_; }

    void setRows(std::shared_ptr<const MeasureRows> rows) {
        beginResetModel();
        rows_ = std::move(rows);
        endResetModel();
    }

    [[nodiscard]] int rowCount(const QModelIndex& parent) const override {
        return parent.isValid() || !rows_ ? 0 : static_cast<int>(rows_->labels.size());
    }

    [[nodiscard]] int columnCount(const QModelIndex& parent) const override {
        return parent.isValid() || !rows_ ? 0 : static_cast<int>(rows_->columns.size());
    }

    [[nodiscard]] QVariant data(const QModelIndex& index, int role) const override {
        const Label label = rows_->labels[index.row()];
        const MeasureColumn& column = *rows_->columns[index.column()];
        switch (role) {
        case Qt::DecorationRole: return index.column() == 0 ? swatch(colour_(label)) : QVariant();
        case Qt::TextAlignmentRole: return headerData(index.column(), Qt::Horizontal, role);
        case Qt::DisplayRole: return column.text ? column.text(label) : numberText(column.values[label]);
        default: return {};
        }
    }

    [[nodiscard]] QVariant headerData(int section, Qt::Orientation orientation, int role) const override {
        if (orientation == Qt::Vertical || section >= columnCount({})) {
            return {};
        }
        switch (role) {
        case Qt::TextAlignmentRole:
            return static_cast<int>((section == 0 ? Qt::AlignLeft : Qt::AlignRight) | Qt::AlignVCenter);
        case Qt::ToolTipRole: return rows_->columns[section]->tip;
        case Qt::DisplayRole: return rows_->columns[section]->heading;
        default: return {};
        }
    }

private:
    static QString numberText(double value) {
        if (std::isnan(value)) {
            return {};
        }
        return std::abs(value) >= 1000 && std::abs(value) < 1e12 ? QString::number(value, 'f', 0)
                                                                 : QString::number(value, 'g', 4);
    }

    std::function<QRgb(Label)> colour_;
    std::shared_ptr<const MeasureRows> rows_;
};

MeasureTable::MeasureTable(const QString& id, const QString& name, Jobs& jobs, std::function<QRgb(Label)> colour)
    : arranger_(&jobs.addRunner()), model_(new Model(std::move(colour), this)), view_(named(new QTableView, id, name)),
      filter_(new MeasureFilter(id)) {
    view_->setModel(model_);
    configureAsList(*view_);
    view_->setHorizontalScrollMode(QAbstractItemView::ScrollPerPixel);
    QHeaderView& header = *view_->horizontalHeader();
    header.setSortIndicatorShown(true);
    header.setSortIndicator(1, Qt::DescendingOrder);
    header.setStretchLastSection(true);
    header.setHighlightSections(false); // That would look through every row of the selection at each repaint.
    auto* const layout = new QVBoxLayout(this);
    layout->setContentsMargins({});
    layout->addWidget(view_, 1);
    layout->addWidget(filter_);
    filter_->hide();

    connect(&header, &QHeaderView::sortIndicatorChanged, this, &MeasureTable::arrange);
    connect(filter_, &MeasureFilter::changed, this, &MeasureTable::arrange);
    connect(view_->selectionModel(), &QItemSelectionModel::selectionChanged, this, &MeasureTable::reportChoice);
}

const std::shared_ptr<const MeasureRows>& MeasureTable::rows() const {
    return model_->rows();
}

void MeasureTable::setContent(MeasureColumns columns, Items items) {
    columns_ = std::move(columns);
    items_ = std::move(items);
    arrange();
}

void MeasureTable::clear() {
    arranger_->cancel();
    columns_.clear();
    items_.reset();
    filter_->clear();
    adopt(nullptr);
}

void MeasureTable::arrange() {
    if (!items_) {
        return;
    }
    const QHeaderView& header = *view_->horizontalHeader();
    const MeasureQuery query{static_cast<std::size_t>(header.sortIndicatorSection()), header.sortIndicatorOrder(),
                             filter_->limits(), filter_->column()};
    arranger_->cancel();
    if (constexpr std::size_t kQuickToSort = 20'000; columns_.front()->values.size() < kQuickToSort) {
        adopt(std::make_shared<const MeasureRows>(MeasureRows::select(columns_, *items_, query)));
        return;
    }
    arranger_->enqueue(tr("Sorting"), [this, query, columns = columns_, items = items_](Progress&) {
        return [this, rows = std::make_shared<const MeasureRows>(MeasureRows::select(columns, *items, query))] {
            adopt(rows);
        };
    });
}

void MeasureTable::adopt(std::shared_ptr<const MeasureRows> rows) {
    const int known = model_->columnCount({});
    {
        const QScopedValueRollback guard(isSelecting_, true);
        model_->setRows(std::move(rows));
    }
    for (int i = known; i < model_->columnCount({}); ++i) {
        const MeasureColumn& column = *this->rows()->columns[i];
        view_->setColumnWidth(i, std::max(fontMetrics().horizontalAdvance(column.widest) + 10,
                                          fontMetrics().horizontalAdvance(column.heading) + 24));
    }
    filter_->setVisible(this->rows() != nullptr);
    if (this->rows()) {
        filter_->showRows(*this->rows());
    }
    emit rowsChanged();
}

void MeasureTable::select(std::span<const Label> labels) {
    if (isSelecting_) {
        return;
    }
    const QScopedValueRollback guard(isSelecting_, true);
    std::set<int> listed;
    for (const Label label : labels) {
        listed.insert(rows() ? rows()->rowOf(label) : -1);
    }
    listed.erase(-1);
    QItemSelection selection; // Of whole runs of rows, since painting looks through all its ranges for each cell.
    for (int first = 0; const int row : listed) {
        first = listed.contains(row - 1) ? first : row;
        if (!listed.contains(row + 1)) {
            selection.select(model_->index(first, 0), model_->index(row, model_->columnCount({}) - 1));
        }
    }
    view_->selectionModel()->select(selection, QItemSelectionModel::ClearAndSelect);
    if (!selection.empty()) {
        // In a column that is in view, so that the table does not scroll sideways.
        const QModelIndex last = model_->index(selection.back().top(), std::max(view_->columnAt(0), 0));
        view_->selectionModel()->setCurrentIndex(last, QItemSelectionModel::NoUpdate);
        view_->scrollTo(last);
    }
}

void MeasureTable::reportChoice() {
    if (isSelecting_) {
        return;
    }
    const QScopedValueRollback guard(isSelecting_, true);
    std::vector<Label> labels;
    for (const QItemSelectionRange& range : view_->selectionModel()->selection()) {
        for (int row = range.top(); row <= range.bottom(); ++row) {
            labels.push_back(rows()->labels[row]);
        }
    }
    emit chosen(labels);
}

} // namespace tarn::ui
