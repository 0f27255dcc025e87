#include "ui/features/markers/markers.hpp"

#include "core/document/last_markers.hpp"
#include "core/methods/marker_method.hpp"
#include "ui/features/markers/queue_comparison.hpp"
#include "ui/widgets/controls.hpp"

#include <QActionGroup>
#include <QGridLayout>
#include <QSettings>

namespace tarn::ui {
namespace {

constexpr auto kLiveKey = "segmentation/live";

QString adviceOnResult(const Annotation& annotation) {
    return descriptionOf(annotation.settings.method).proposesObjects()
               ? tr("Click what is missing, and right-click what is too much. G tries a larger or smaller object.")
               : tr("Add markers where the result is wrong, in any view. Then export it.");
}

class MarkerPanel : public Panel {
public:
    MarkerPanel(OpenDocument& document, Crosshair& crosshair, Display& display, ActiveObject& active, Jobs& jobs,
                ActionRegistry& actions, Segmenter& segmenter, QWidget* objectList)
        : Panel(document, display, actions, tr("Markers"), "brushTool"), document_(&document), crosshair_(&crosshair),
          active_(&active), jobs_(&jobs), segmenter_(&segmenter),
          nextStep_(named(hintLabel(), "nextStep", tr("Next step"))) {
        setObjectName("MarkerPanel");
        addActions(actions);
        nextStep_->setAlignment(Qt::AlignTop);
        auto* const layout = new QGridLayout(this);
        layout->setContentsMargins(12, 8, 12, 8);
        layout->setSpacing(10);
        layout->addWidget(nextStep_, 0, 0, 1, 3);
        layout->addWidget(objectList, 1, 0, 1, 3);
        layout->addWidget(makeMethodForm(document), 2, 0, 1, 3);
        layout->addWidget(checkBoxFor(actions.action("live"), tr("Live")), 3, 0);
        layout->addWidget(buttonFor(actions.action("segmentSlice"), "large"), 3, 1);
        layout->addWidget(buttonFor(actions.action("segment"), "primary"), 3, 2);
        layout->setRowStretch(1, 1);
        layout->setColumnStretch(2, 1);
        connect(&document, &OpenDocument::changed, this, &MarkerPanel::showNextStep);
        for (QAction* const action : actions.action("brushTool")->actionGroup()->actions()) {
            if (!actions.toolBar().actions().contains(action)) {
                finishingTools_ << action;
                connect(action, &QAction::toggled, this, &MarkerPanel::showNextStep);
            }
        }
        connect(&active, &ActiveObject::changed, this, &MarkerPanel::showNextStep);
        connect(segmenter_, &Segmenter::liveChanged, this, &MarkerPanel::showNextStep);
    }

private:
    void addActions(ActionRegistry& actions) {
        actions.add(Menu::Segment,
                    {.id = "segment",
                     .text = tr("&Segment"),
                     .shortcuts = {Qt::Key_Space, tr("Ctrl+R")},
                     .tip = tr("Grow every object from its markers")},
                    [this] {
                        emit wantsFront();
                        segmenter_->segment();
                    });
        actions.add(Menu::Segment,
                    {.id = "segmentEverything",
                     .text = tr("Segment Everything Again"),
                     .tip = tr("Find each object that has markers anew, instead of correcting its label")},
                    [this] { segmenter_->segmentEverything(); });
        actions.add(
            Menu::Segment,
            {.id = "segmentSlice",
             .text = tr("Slice to &Markers"),
             .shortcuts = {tr("Shift+Space")},
             .tip = tr("Segment only the slice that you last clicked in, and keep the result as markers for 3D")},
            [this] { segmenter_->spreadOverSlice(crosshair_->activeSlice()); });
        keepLocal_ = actions.add(
            Menu::Segment,
            {.id = "keepLocal",
             .text = tr("Make the Last Markers Local"),
             .shortcuts = {tr("Ctrl+M")},
             .tip = tr("Go back to the result before them, and change it only where they and later ones lie")},
            [this] {
                document_->edit(tr("Make Markers Local"), [this](Annotation& a) {
                    a = withLastMarkersLocal(document_->content(), active_->label());
                });
            });
        const bool live = QSettings().value(kLiveKey, true).toBool();
        segmenter_->setLive(live);
        actions.addToggle(Menu::Segment,
                          {.id = "live",
                           .text = tr("&Live Updates"),
                           .shortcuts = {Qt::Key_U},
                           .tip = tr("Update the result after every stroke")},
                          live, [this](bool on) {
                              QSettings().setValue(kLiveKey, on);
                              segmenter_->setLive(on);
                          });
        actions.add(Menu::Segment,
                    {.id = "compareQueues",
                     .text = tr("Compare &Queue Variants"),
                     .tip = tr("Chart the time and memory of five watershed queues on this scan")},
                    [this] {
                        if (segmenter_->checkMarkers(SegmentationMethod::Watershed)) {
                            compareQueueVariants(*document_, *jobs_, *window());
                        }
                    });
    }

    [[nodiscard]] bool lastMarkersChangedMuch() const {
        const auto sizeIn = [this](const Annotation& a) { return a.labels.voxelCounts()[active_->label()]; };
        const std::size_t now = sizeIn(document_->annotation());
        const std::size_t before = keepLocal_->isEnabled() ? sizeIn(*document_->content().annotationBefore()) : now;
        return 4 * std::max(now, before) > 5 * std::min(now, before);
    }

    void showNextStep() {
        if (!document_->isOpen()) {
            return;
        }
        keepLocal_->setEnabled(lastMarkersRemade(document_->content(), active_->label()));
        if (const auto tool = std::ranges::find_if(finishingTools_, &QAction::isChecked);
            tool != finishingTools_.end()) {
            nextStep_->setText((*tool)->whatsThis());
            return;
        }
        const Annotation& annotation = document_->annotation();
        QString text = missingMarkers(annotation);
        const bool updatesItself = segmenter_->isLive() && annotation.labelsAreOutdated();
        if (annotation.hasCoarseLabels()) {
            text = tr("This is a coarse preview, which the exact result replaces. If you cancel that, press Segment.");
        } else if (lastMarkersChangedMuch()) {
            text = tr("That changed much. If it was too much, Ctrl+M makes it a local correction.");
        } else if (annotation.isExisting(active_->label()) && (updatesItself || !annotation.needsExactRun())) {
            text = tr("Click what this object lacks, and right-click what it has too much. Ctrl+click picks another.");
        } else if (text.isEmpty() && annotation.source.kind == LabelSource::Kind::Manual && !updatesItself) {
            text = tr("Press Segment. Markers on a few slices in each view work best.");
        } else if (text.isEmpty()) {
            text = annotation.labelsAreOutdated() && !updatesItself
                       ? tr("The markers have changed. Press Segment to update the result.")
                       : adviceOnResult(annotation);
        }
        nextStep_->setText(text);
    }

    OpenDocument* document_;
    Crosshair* crosshair_;
    ActiveObject* active_;
    Jobs* jobs_;
    Segmenter* segmenter_;
    QLabel* nextStep_;
    QAction* keepLocal_ = nullptr;
    /// While one is in use, the hint is about it.
    QList<QAction*> finishingTools_;
};

} // namespace

Panel* makeMarkerPanel(OpenDocument& document, Crosshair& crosshair, Display& display, ActiveObject& active, Jobs& jobs,
                       ActionRegistry& actions, Segmenter& segmenter, QWidget* objectList) {
    return new MarkerPanel(document, crosshair, display, active, jobs, actions, segmenter, objectList);
}

} // namespace tarn::ui
