#pragma once

#include "ui/model/jobs.hpp"
#include "ui/widgets/measure_rows.hpp"

#include <QRgb>
#include <QWidget>

class QTableView;

namespace tarn::ui {

class MeasureFilter;

/// Segments and their measurements, sorted and filtered by any column. Many are arranged in a worker.
class MeasureTable : public QWidget {
    Q_OBJECT

public:
    using Items = std::shared_ptr<const std::vector<Label>>;

    /// `id` names the view. It starts sorted by its second column, largest first.
    MeasureTable(const QString& id, const QString& name, Jobs& jobs, std::function<QRgb(Label)> colour);

    /// The rows that are there stay until these are ready.
    void setContent(MeasureColumns columns, Items items);
    /// Also drops the filters.
    void clear();
    /// Null if it has been cleared.
    [[nodiscard]] const std::shared_ptr<const MeasureRows>& rows() const;
    /// Emits nothing. Labels that are not listed are passed over.
    void select(std::span<const Label> labels);
    [[nodiscard]] QTableView& view() const { return *view_; }

signals:
    /// The selection is gone then.
    void rowsChanged();
    /// By the user, with the latest choice last.
    void chosen(const std::vector<tarn::Label>& labels);

private:
    class Model;

    void arrange();
    void adopt(std::shared_ptr<const MeasureRows> rows);
    void reportChoice();

    JobRunner* arranger_;
    Model* model_;
    QTableView* view_;
    MeasureFilter* filter_;
    MeasureColumns columns_;
    Items items_;
    bool isSelecting_ = false;
};

} // namespace tarn::ui
