#pragma once

#include "core/document/label_table.hpp"

#include <QAbstractTableModel>
#include <QWidget>

class QTableView;

namespace tarn::ui {

class ActionRegistry;
class Workspace;

/// Each object's colour, name and volume.
class ObjectModel : public QAbstractTableModel {
    Q_OBJECT

public:
    enum Column : std::uint8_t { ColourColumn, NameColumn, VolumeColumn, ColumnCount };

    ObjectModel(Workspace& workspace, QObject* parent);

    [[nodiscard]] Label labelAt(int row) const { return labels_[row]; }
    [[nodiscard]] int rowOf(Label label) const;

    [[nodiscard]] int rowCount(const QModelIndex& parent) const override;
    [[nodiscard]] int columnCount(const QModelIndex& parent) const override;
    [[nodiscard]] QVariant data(const QModelIndex& index, int role) const override;
    [[nodiscard]] Qt::ItemFlags flags(const QModelIndex& index) const override;
    bool setData(const QModelIndex& index, const QVariant& value, int role) override;

private:
    void follow();

    Workspace* workspace_;
    std::vector<Label> labels_;
    LabelMap counted_;
    std::map<Label, std::size_t> voxelCounts_;
};

/// The list of objects, in which the user picks the one to paint, and the actions that manage them.
class ObjectList : public QWidget {
    Q_OBJECT

public:
    ObjectList(Workspace& workspace, ActionRegistry& actions);

private:
    void addActions(ActionRegistry& actions);
    void chooseColour();
    void selectActiveObject();

    Workspace* workspace_;
    ObjectModel* model_;
    QTableView* table_;
};

} // namespace tarn::ui
