#include "ui/features/components/component_model.hpp"

#include "core/volume/text.hpp"
#include "ui/model/qt_conversions.hpp"
#include "ui/widgets/controls.hpp"

namespace tarn::ui {
namespace {

Vec3 centroidInPatient(const MeasuredComponents& all, Label label) {
    const auto& [x, y, z] = all.places[label].centroid;
    return all.labels.grid().toPatient({x, y, z});
}

double sortKey(const MeasuredComponents& all, Label label, int column) {
    switch (column) {
    case ComponentModel::NumberColumn: return label;
    case ComponentModel::CentroidColumn: return centroidInPatient(all, label)[2];
    default: return all.sizes[label];
    }
}

} // namespace

std::shared_ptr<const ComponentRows> ComponentRows::sorted(std::shared_ptr<const MeasuredComponents> all,
                                                           std::vector<Label> labels, int column, Qt::SortOrder order) {
    std::vector<std::pair<double, Label>> keyed(labels.size());
    for (std::size_t i = 0; i < labels.size(); ++i) {
        keyed[i] = {sortKey(*all, labels[i], column) * (order == Qt::AscendingOrder ? 1 : -1), labels[i]};
    }
    std::sort(keyed.begin(), keyed.end());
    std::vector<int> rowOfLabel(all->sizes.size(), -1);
    for (int row = 0; row < std::ssize(labels); ++row) {
        labels[row] = keyed[row].second;
        rowOfLabel[labels[row]] = row;
    }
    return std::make_shared<const ComponentRows>(
        ComponentRows{std::move(all), std::move(labels), std::move(rowOfLabel), column, order});
}

void ComponentModel::setRows(std::shared_ptr<const ComponentRows> rows) {
    beginResetModel();
    rows_ = std::move(rows);
    endResetModel();
}

int ComponentModel::rowCount(const QModelIndex& parent) const {
    return parent.isValid() || !rows_ ? 0 : static_cast<int>(rows_->labelOfRow.size());
}

int ComponentModel::columnCount(const QModelIndex& parent) const {
    return parent.isValid() ? 0 : ColumnCount;
}

QVariant ComponentModel::data(const QModelIndex& index, int role) const {
    const Label label = rows_->labelOfRow[index.row()];
    const MeasuredComponents& all = *rows_->all;
    if (role == Qt::DecorationRole && index.column() == NumberColumn) {
        return swatch(toQt(defaultColour(label)));
    }
    if (role == Qt::TextAlignmentRole) {
        return headerData(index.column(), Qt::Horizontal, role);
    }
    if (role != Qt::DisplayRole) {
        return {};
    }
    switch (index.column()) {
    case NumberColumn: return QString::number(label);
    case VoxelsColumn: return toQt(countText(all.sizes[label]));
    case VolumeColumn: return millilitresText(all.sizes[label] * all.labels.grid().voxelMillilitres());
    default: return positionText(centroidInPatient(all, label), 0);
    }
}

QVariant ComponentModel::headerData(int section, Qt::Orientation orientation, int role) const {
    if (orientation == Qt::Vertical) {
        return {};
    }
    if (role == Qt::TextAlignmentRole) {
        return static_cast<int>((section == NumberColumn ? Qt::AlignLeft : Qt::AlignRight) | Qt::AlignVCenter);
    }
    if (role == Qt::ToolTipRole && section == CentroidColumn) {
        return tr("In millimetres. Sorts from the feet to the head.");
    }
    return role == Qt::DisplayRole ? QVariant(QStringList{tr("No."), tr("Voxels"), tr("mL"), tr("Centroid")}[section])
                                   : QVariant();
}

} // namespace tarn::ui
