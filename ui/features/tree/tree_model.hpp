#pragma once

#include "ui/model/tree_browser.hpp"

#include <QAbstractItemModel>

namespace tarn::ui {

/// The flattened segment tree. It stores nothing: an index carries its segment, and all else is looked up on demand.
///
/// A segment can have a million children, which no view lays out quickly and no person reads. So only the largest are
/// rows of their own, and the rest are in folders.
class TreeModel : public QAbstractItemModel {
    Q_OBJECT

public:
    enum Column : std::uint8_t { SegmentColumn, VoxelsColumn, VolumeColumn, AffinityColumn, ColumnCount };
    static constexpr std::size_t kOwnRows = 200;
    static constexpr std::size_t kFolderRows = 1000;

    TreeModel(OpenDocument& document, TreeBrowser& browser);

    /// 0 for a folder.
    [[nodiscard]] static Label segmentAt(const QModelIndex& index);
    [[nodiscard]] QModelIndex indexOf(Label segment) const;

    [[nodiscard]] QModelIndex index(int row, int column, const QModelIndex& parent) const override;
    [[nodiscard]] QModelIndex parent(const QModelIndex& child) const override;
    [[nodiscard]] int rowCount(const QModelIndex& parent) const override;
    [[nodiscard]] int columnCount(const QModelIndex& /*parent*/) const override { return ColumnCount; }
    [[nodiscard]] QVariant data(const QModelIndex& index, int role) const override;
    [[nodiscard]] QVariant headerData(int section, Qt::Orientation orientation, int role) const override;
    [[nodiscard]] Qt::ItemFlags flags(const QModelIndex& index) const override;
    bool setData(const QModelIndex& index, const QVariant& value, int role) override;

private:
    [[nodiscard]] const SegmentTree& tree() const { return *browser_->tree(); }
    /// The children that a folder holds.
    [[nodiscard]] std::span<const Label> contents(const QModelIndex& folder) const;
    [[nodiscard]] QString text(Label segment, int column) const;

    OpenDocument* document_;
    TreeBrowser* browser_;
};

} // namespace tarn::ui
