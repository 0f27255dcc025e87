#pragma once

#include "ui/components/component_model.hpp"
#include "ui/panels/highlighter.hpp"
#include "ui/panels/panel.hpp"

class QLabel;
class QSpinBox;
class QTableView;

namespace tarn::ui {

class ComponentForm;

/// Finds connected components, lists them, and turns some of them into a label or a marker.
class ComponentPanel : public Panel {
    Q_OBJECT

public:
    ComponentPanel(Workspace& workspace, ActionRegistry& actions);

protected:
    void cameToFront() override;

private:
    using Rows = std::shared_ptr<const ComponentRows>;
    /// Picks from the listed components, on the worker.
    using Choice = std::function<std::vector<Label>(const ComponentRows&)>;

    void addActions(ActionRegistry& actions);
    void layOut(ActionRegistry& actions);

    void find();
    /// Nothing for a new object, so that other work is not overwritten.
    [[nodiscard]] std::optional<Label> targetOfRange();
    void keep(const QString& name, const Choice& choose);
    void keepAtCrosshair();
    void useAsMarker();

    void clear();
    void followLabels();
    void showRows(const Rows& rows);
    void select(Label component);
    void presentViews();

    ComponentForm* form_;
    ComponentModel* model_;
    QTableView* table_;
    QLabel* summary_;
    QSpinBox* minSize_;
    QList<QAction*> edits_;
    JobRunner* sorter_;
    Highlighter highlighter_;

    /// The object that the components were found in, if they were not found in an intensity range.
    std::optional<Label> object_;
    /// The frame and the filter that the range refers to.
    std::pair<std::size_t, std::shared_ptr<const FilteredImage>> image_;
    /// The rows that went with each state of the labels since the run, so that the table follows undo and redo.
    std::vector<std::pair<LabelMap, Rows>> states_;
    /// The object that last got what was kept of a range.
    Label keptFromRange_ = 0;
    Label selected_ = 0;
};

} // namespace tarn::ui
