#include "ui/panels/marker_panel.hpp"

#include "core/ift/marker_segmentation.hpp"
#include "core/volume/text.hpp"
#include "ui/panels/object_list.hpp"
#include "ui/shell/action_registry.hpp"
#include "ui/shell/qt_conversions.hpp"
#include "ui/shell/widgets.hpp"
#include "ui/shell/workspace.hpp"

#include <QBoxLayout>

namespace tarn::ui {
namespace {

/// What keeps the markers from separating anything, or nothing.
QString missingMarkers(const Annotation& annotation) {
    const auto counts = annotation.markers.voxelCounts();
    if (counts.size() >= 2) {
        return {};
    }
    return counts.empty() || counts.contains(annotation.table.background())
               ? QObject::tr("Paint an IN marker inside the organ with the left mouse button.")
               : QObject::tr("Paint an OUT marker around the organ with the right mouse button.");
}

} // namespace

MarkerPanel::MarkerPanel(Workspace& workspace, ActionRegistry& actions)
    : Panel(workspace, actions, tr("Markers"), "brushTool"),
      nextStep_(named(hintLabel(), "nextStep", tr("Next step"))) {
    setObjectName("MarkerPanel");
    QAction* const run = actions.add(Menu::Segment,
                                     {.id = "segment",
                                      .text = tr("&Segment"),
                                      .shortcuts = {Qt::Key_Space, tr("Ctrl+R")},
                                      .tip = tr("Grow every object from its markers")},
                                     [this] { segment(); });
    nextStep_->setMinimumHeight(2 * fontMetrics().lineSpacing());
    nextStep_->setAlignment(Qt::AlignTop);
    auto* const layout = new QVBoxLayout(this);
    layout->setContentsMargins(12, 8, 12, 8);
    layout->setSpacing(10);
    layout->addWidget(new ObjectList(workspace, actions), 1);
    layout->addWidget(nextStep_);
    layout->addWidget(buttonFor(run, "primary"));
    connect(&workspace, &Workspace::annotationChanged, this, &MarkerPanel::showNextStep);
    connect(&workspace, &Workspace::documentOpened, this, [this] { lastWarnings_.clear(); });
}

void MarkerPanel::segment() {
    emit wantsFront();
    const Annotation& annotation = workspace().annotation();
    if (const QString missing = missingMarkers(annotation); !missing.isEmpty()) {
        emit workspace().failed(tr("There is nothing to separate yet. %1").arg(missing));
        return;
    }
    SegmentationOptions options;
    if (annotation.markers.voxelCounts().contains(annotation.table.background())) {
        options.background = annotation.table.background();
    }
    workspace().computations().supersede(tr("Segmenting"), [this, image = workspace().document().scan().volume,
                                                            markers = annotation.markers, options](Progress& progress) {
        return [this, markers, result = segmentFromMarkers(image, markers, options, progress)] {
            if (workspace().annotation().markers != markers) {
                segment(); // The user went on painting.
                return;
            }
            workspace().edit(tr("Segment"), [&](Annotation& a) {
                a.labels = result.labels;
                a.segmentedMarkers = markers;
            });
            emit workspace().confirmed(tr("Segmented in %1").arg(toQt(secondsText(result.statistics.seconds))));
            if (std::exchange(lastWarnings_, result.warnings) != result.warnings) {
                workspace().notify(result.warnings);
            }
        };
    });
}

void MarkerPanel::showNextStep() {
    const Annotation& annotation = workspace().annotation();
    QString text = missingMarkers(annotation);
    if (text.isEmpty() && !annotation.segmentedMarkers) {
        text = tr("Press Segment. Markers on a few slices in each view work best.");
    } else if (text.isEmpty()) {
        text = annotation.labelsAreOutdated() ? tr("The markers have changed. Press Segment to update the result.")
                                              : tr("Add markers where the result is wrong, or export it.");
    }
    nextStep_->setText(text);
}

} // namespace tarn::ui
