#include "ui/features/components/components.hpp"

#include "core/volume/label_conversion.hpp"
#include "core/volume/text.hpp"
#include "ui/features/components/component_form.hpp"
#include "ui/features/components/component_model.hpp"
#include "ui/model/highlighter.hpp"
#include "ui/views/overlay.hpp"
#include "ui/widgets/controls.hpp"

#include <QGridLayout>
#include <QHeaderView>
#include <QSpinBox>
#include <QTableView>

namespace tarn::ui {
namespace {

class ComponentPanel : public Panel {
public:
    ComponentPanel(OpenDocument& document, Crosshair& crosshair, Display& display, ActiveObject& active, Jobs& jobs,
                   Notices& notices, ActionRegistry& actions)
        : Panel(document, display, actions, tr("Components"), "crosshairTool"), document_(&document),
          crosshair_(&crosshair), active_(&active), jobs_(&jobs), notices_(&notices),
          form_(new ComponentForm(document, display, jobs)), model_(new ComponentModel(this)),
          table_(named(new QTableView, "components", tr("Components"))),
          summary_(named(hintLabel(), "componentSummary", tr("Summary"))),
          minSize_(named(new QSpinBox, "minSize", tr("Smallest size to keep"))), sorter_(&jobs.addRunner()),
          highlighter_(jobs, [this] { presentViews(); }) {
        setObjectName("ComponentPanel");
        addActions(actions);
        layOut(actions);

        connect(table_->horizontalHeader(), &QHeaderView::sortIndicatorChanged, this,
                [this] { showRows(model_->rows()); });
        connect(table_->selectionModel(), &QItemSelectionModel::selectionChanged, this,
                [this](const QItemSelection& selection) {
                    const Label component =
                        selection.isEmpty() ? 0 : model_->rows()->labelOfRow[selection.front().top()];
                    if (component != 0 && component != selected_) {
                        select(component);
                        crosshair_->moveTo(
                            document_->grid().extent.index(model_->rows()->all->places[component].innerVoxel));
                    }
                });
        connect(&crosshair, &Crosshair::picked, this, [this](const Index3& voxel) {
            if (const Rows& rows = model_->rows(); rows && isInFront()) {
                select(rows->all->labels.voxels<Label>()[rows->all->labels.extent().offset(voxel)]);
            }
        });
        connect(form_, &ComponentForm::inputChanged, this, &ComponentPanel::clear);
        connect(&document, &OpenDocument::opened, this, &ComponentPanel::clear);
        connect(&document, &OpenDocument::changed, this, &ComponentPanel::followLabels);
    }

protected:
    void cameToFront() override { form_->listDevices(); }

private:
    using Rows = std::shared_ptr<const ComponentRows>;
    /// Picks from the listed components, on the worker.
    using Choice = std::function<std::vector<Label>(const ComponentRows&)>;

    void addActions(ActionRegistry& actions) {
        QMenu& menu = *actions.menu(Menu::Segment).addMenu(tr("C&omponents"));
        actions.add(menu, {.id = "findComponents", .text = tr("&Find Components"), .shortcuts = {tr("Ctrl+K")}},
                    [this] { find(); });
        const auto addEdit = [&](ActionSpec spec, const std::function<void()>& edit) {
            spec.needs = Needs::Nothing;
            edits_ << actions.add(menu, spec, edit);
            edits_.back()->setEnabled(false);
        };
        const QString destination =
            tr("What is kept becomes the label of the input object, or for a range, of the active "
               "object if that is empty, and else of a new one.");
        addEdit({.id = "keepLargest", .text = tr("Keep &Largest"), .shortcuts = {tr("Ctrl+L")}, .tip = destination},
                [this] {
                    keep(tr("Keep Largest"), [](const ComponentRows& rows) {
                        return selectBySize(rows.labelOfRow, rows.all->sizes, 0, 1);
                    });
                });
        addEdit({.id = "keepAtCrosshair",
                 .text = tr("Keep at &Crosshair"),
                 .shortcuts = {tr("Ctrl+Shift+L")},
                 .tip = destination},
                [this] { keepAtCrosshair(); });
        addEdit({.id = "removeSmall",
                 .text = tr("&Remove Smaller Than"),
                 .shortcuts = {tr("Ctrl+Shift+K")},
                 .tip = destination},
                [this] {
                    keep(tr("Remove Small Components"), [least = minSize_->value()](const ComponentRows& rows) {
                        return selectBySize(rows.labelOfRow, rows.all->sizes, least, rows.labelOfRow.size());
                    });
                });
        addEdit({.id = "componentAsMarker",
                 .text = tr("Use as IN &Marker"),
                 .shortcuts = {tr("Ctrl+I")},
                 .tip = tr("The selected component, or else all that are listed, for the active object")},
                [this] { useAsMarker(); });
    }

    void layOut(ActionRegistry& actions) {
        table_->setModel(model_);
        configureAsList(*table_);
        QHeaderView& columns = *table_->horizontalHeader();
        columns.setSortIndicatorShown(true);
        columns.setSortIndicator(ComponentModel::VoxelsColumn, Qt::DescendingOrder);
        columns.setStretchLastSection(true);
        for (int column = 0; const char* const widest : {"0000000", "00,000,000", "0000.0", "R 000 A 000"}) {
            columns.resizeSection(column++, fontMetrics().horizontalAdvance(widest) + 10);
        }
        minSize_->setRange(1, std::numeric_limits<int>::max());
        minSize_->setValue(100);
        remember(*minSize_);
        minSize_->setSuffix(tr(" voxels"));
        minSize_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);

        auto* const layout = new QGridLayout(this);
        layout->setContentsMargins(12, 10, 12, 8);
        int row = 0;
        for (QWidget* const wide : std::initializer_list<QWidget*>{
                 form_, buttonFor(actions.action("findComponents"), "primary"), summary_, table_}) {
            layout->addWidget(wide, row++, 0, 1, 2);
        }
        layout->setRowStretch(row - 1, 1);
        layout->addWidget(buttonFor(actions.action("keepLargest")), row, 0);
        layout->addWidget(buttonFor(actions.action("keepAtCrosshair")), row++, 1);
        layout->addWidget(buttonFor(actions.action("removeSmall")), row, 0);
        layout->addWidget(minSize_, row++, 1);
        layout->addWidget(buttonFor(actions.action("componentAsMarker")), row, 0, 1, 2);
    }

    void find() {
        emit wantsFront();
        const QHeaderView& columns = *table_->horizontalHeader();
        jobs_->computations().supersede(
            tr("Finding components"),
            [this, image = document_->image(), labels = document_->annotation().layerOf(form_->object().value_or(0)),
             object = form_->object(), options = form_->options(), engine = form_->engine(),
             column = columns.sortIndicatorSection(), order = columns.sortIndicatorOrder()](Progress& progress) {
                const Volume input = object ? toVolume(labels.only(*object), image.grid()) : image;
                const gpu::FoundComponents found = gpu::findComponents(input, options, engine(), progress);
                progress.begin("Measure");
                auto all = std::make_shared<MeasuredComponents>(MeasuredComponents{
                    found.components.labels, segmentSizes(found.components.labels, found.components.count), {}});
                all->places = segmentPlaces(all->labels, all->sizes);
                return [=, this, rows = ComponentRows::sorted(all, labelsUpTo(found.components.count), column, order)] {
                    if (form_->object() != object || form_->options().threshold != options.threshold) {
                        return;
                    }
                    object_ = object;
                    states_ = {{labels, rows}};
                    selected_ = 0;
                    followLabels();
                    notices_->notify(found.warnings);
                    emit notices_->confirmed(tr("Components found on %1").arg(toQt(found.deviceDescription())));
                };
            });
    }

    /// Nothing for a new object, so that other work is not overwritten.
    [[nodiscard]] std::optional<Label> targetOfRange() {
        const Label current = active_->label();
        const Annotation& annotation = document_->annotation();
        const bool holdsLastKept = current == keptFromRange_ && states_.size() > 1 &&
                                   std::any_of(states_.begin() + 1, states_.end(), [&](const auto& state) {
                                       return state.first == annotation.layerOf(current);
                                   });
        const bool isFree = holdsLastKept || (!annotation.voxelCounts().contains(current) &&
                                              !annotation.markers.voxelCounts().contains(current));
        return isFree && !annotation.edits.locked.contains(current) ? std::optional(current) : std::nullopt;
    }

    void keep(const QString& name, const Choice& choose) {
        emit wantsFront();
        const std::optional<Label> chosen = object_ ? object_ : targetOfRange();
        if (chosen && !active_->checkEditable(chosen)) {
            return;
        }
        jobs_->computations().supersede(name, [=, this, rows = model_->rows()](Progress& progress) {
            progress.begin(name.toStdString());
            const Rows kept = ComponentRows::sorted(rows->all, choose(*rows), rows->column, rows->order);
            return [=, this,
                    region = relabelledMap(rows->all->labels, tableOf(kept->labelOfRow, rows->all->sizes.size(), 1))] {
                if (!model_->rows() || model_->rows()->all != kept->all ||
                    !active_->checkCanTurnTo(chosen.value_or(Overlaps::kShared))) {
                    return;
                }
                Label target = 0;
                document_->edit(name, [&](Annotation& a) {
                    target = chosen ? *chosen : a.table.addObject();
                    a.replaceObject(target, active_->paintable(region, target));
                    states_.emplace_back(a.labels, kept);
                });
                if (!object_) {
                    active_->set(keptFromRange_ = target);
                }
                followLabels();
                emit notices_->confirmed(tr("Kept as %1").arg(toQt(document_->annotation().table.style(target).name)));
            };
        });
    }

    void keepAtCrosshair() {
        const ComponentRows& rows = *model_->rows();
        const Label component =
            rows.all->labels.voxels<Label>()[document_->grid().extent.offset(crosshair_->position())];
        if (rows.rowOfLabel[component] < 0) {
            emit notices_->failed(tr("There is no component under the crosshair. Click on the one to keep."));
            return;
        }
        keep(tr("Keep Component"), [component](const ComponentRows&) { return std::vector{component}; });
    }

    void useAsMarker() {
        jobs_->computations().supersede(tr("Making the marker"), [this, rows = model_->rows(), selected = selected_,
                                                                  object = active_->label()](Progress& progress) {
            progress.begin("Make marker");
            const auto table =
                tableOf(selected != 0 ? std::vector{selected} : rows->labelOfRow, rows->all->sizes.size(), 1);
            return [this, object, region = relabelledMap(rows->all->labels, table)] {
                active_->paint(region, Layer::Markers, Side::Inside, tr("Use as IN Marker"), object);
            };
        });
    }

    void clear() {
        states_.clear();
        showRows(nullptr);
    }

    void followLabels() {
        const SegmentationSettings& settings = document_->annotation().settings;
        if (const std::pair image(settings.frame, settings.filtered);
            std::exchange(image_, image) != image && !form_->object()) {
            jobs_->computations().cancel(tr("Finding components"));
            clear();
        }
        if (states_.empty()) {
            return;
        }
        const LabelMap& labels = document_->annotation().layerOf(object_.value_or(keptFromRange_));
        const auto state =
            std::find_if(states_.rbegin(), states_.rend(), [&](const auto& s) { return s.first == labels; });
        // After some other edit, the components of a range are still true. Those of a label are not.
        const Rows unedited = object_ ? nullptr : states_.front().second;
        const Rows rows = state != states_.rend() ? state->second : unedited;
        if (rows != model_->rows()) {
            showRows(rows);
        }
    }

    void showRows(const Rows& rows) {
        sorter_->cancel();
        const int column = table_->horizontalHeader()->sortIndicatorSection();
        const Qt::SortOrder order = table_->horizontalHeader()->sortIndicatorOrder();
        if (rows && (rows->column != column || rows->order != order)) {
            sorter_->enqueue(tr("Sorting"), [=, this](Progress&) {
                return [this, rows, sorted = ComponentRows::sorted(rows->all, rows->labelOfRow, column, order)] {
                    for (auto& state : states_) {
                        state.second = state.second == rows ? sorted : state.second;
                    }
                    showRows(sorted);
                };
            });
        }
        if (rows != model_->rows()) {
            model_->setRows(rows);
        }
        const std::size_t count = model_->rowCount({});
        for (QAction* const edit : edits_) {
            edit->setEnabled(count > 0);
        }
        summary_->setText(
            !rows
                ? tr("Choose the input, then find its components.")
                : tr("%1 of %2 components").arg(toQt(countText(count)), toQt(countText(rows->all->sizes.size() - 1))));
        select(rows ? selected_ : 0);
    }

    void select(Label component) {
        const Rows& rows = model_->rows();
        const int row = rows ? rows->rowOfLabel[component] : -1;
        selected_ = row >= 0 ? component : 0;
        if (row < 0) {
            table_->clearSelection();
            highlighter_.clear();
        } else {
            table_->selectRow(row);
            highlighter_.show(rows->all->labels, [component, count = rows->all->sizes.size()] {
                return tableOf({component}, count, component);
            });
        }
        presentViews();
    }

    void presentViews() {
        const Rows rows = model_->rows();
        if (!rows) {
            const auto range = form_->options().threshold;
            present(
                {range && document_->isOpen() ? thresholdOverlay(document_->content().voxels(), *range) : nullptr, {}});
            return;
        }
        const auto colour = [rows, selected = selected_](Label label) -> QRgb {
            const QRgb own = rows->rowOfLabel[label] >= 0 ? toQt(defaultColour(label)) : 0;
            return own == 0 || selected == 0 || selected == label ? own : dimmed(own);
        };
        const auto describe = [rows](Label label) {
            return rows->rowOfLabel[label] >= 0 ? tr("Component %1").arg(label) : tr("No component");
        };
        present({segmentOverlay(arrayOf(rows->all->labels), colour, describe), highlighter_.region()});
    }

    OpenDocument* document_;
    Crosshair* crosshair_;
    ActiveObject* active_;
    Jobs* jobs_;
    Notices* notices_;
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

} // namespace

Panel* makeComponentPanel(OpenDocument& document, Crosshair& crosshair, Display& display, ActiveObject& active,
                          Jobs& jobs, Notices& notices, ActionRegistry& actions) {
    return new ComponentPanel(document, crosshair, display, active, jobs, notices, actions);
}

} // namespace tarn::ui
