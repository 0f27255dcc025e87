#pragma once

#include "core/measure/segments.hpp"

#include <QAbstractTableModel>

namespace tarn::ui {

/// The components of one run, measured. The tables are indexed by label.
struct MeasuredComponents {
    Volume labels;
    std::vector<std::uint32_t> sizes;
    std::vector<SegmentPlace> places;
};

/// Some of those components, in the order of the table. Made in a worker, since there may be millions.
struct ComponentRows {
    std::shared_ptr<const MeasuredComponents> all;
    std::vector<Label> labelOfRow;
    /// -1 for a component that is not among them.
    std::vector<int> rowOfLabel;
    int column = 0;
    Qt::SortOrder order = Qt::AscendingOrder;

    [[nodiscard]] static std::shared_ptr<const ComponentRows>
    sorted(std::shared_ptr<const MeasuredComponents> all, std::vector<Label> labels, int column, Qt::SortOrder order);
};

class ComponentModel : public QAbstractTableModel {
    Q_OBJECT

public:
    enum Column : std::uint8_t { NumberColumn, VoxelsColumn, VolumeColumn, CentroidColumn, ColumnCount };

    using QAbstractTableModel::QAbstractTableModel;

    /// Null for an empty table.
    [[nodiscard]] const std::shared_ptr<const ComponentRows>& rows() const { return rows_; }
    void setRows(std::shared_ptr<const ComponentRows> rows);

    [[nodiscard]] int rowCount(const QModelIndex& parent) const override;
    [[nodiscard]] int columnCount(const QModelIndex& parent) const override;
    [[nodiscard]] QVariant data(const QModelIndex& index, int role) const override;
    [[nodiscard]] QVariant headerData(int section, Qt::Orientation orientation, int role) const override;

private:
    std::shared_ptr<const ComponentRows> rows_;
};

} // namespace tarn::ui
