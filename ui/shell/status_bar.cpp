#include "ui/shell/status_bar.hpp"

#include "core/volume/text.hpp"
#include "ui/shell/action_registry.hpp"
#include "ui/shell/qt_conversions.hpp"
#include "ui/shell/streamed_slices.hpp"
#include "ui/shell/widgets.hpp"
#include "ui/shell/workspace.hpp"
#include "ui/views/overlay.hpp"

#include <QProgressBar>

namespace tarn::ui {

StatusBar::StatusBar(Workspace& workspace, ActionRegistry& actions)
    : workspace_(&workspace), readout_(named(plainLabel(), "readout", tr("Position, value and label"))),
      activity_(named(plainLabel(), "activity", tr("Activity"))),
      bar_(named(new QProgressBar, "progress", tr("Progress"))),
      cancel_(actions.add(
          Menu::Segment, {.id = "cancel", .text = tr("&Cancel"), .shortcuts = {Qt::Key_Escape}, .needsDocument = false},
          [this] { shownRunner().cancel(); })),
      cancelButton_(buttonFor(cancel_, "small")) {
    setSizeGripEnabled(false);
    setFixedHeight(fontMetrics().height() + 14); // The views must not jump when the button appears.
    readout_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
    activity_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
    activity_->setAlignment(Qt::AlignRight | Qt::AlignVCenter);
    bar_->setTextVisible(false);
    bar_->setFixedSize(160, 6);
    addWidget(readout_, 3);
    addWidget(activity_, 2);
    addPermanentWidget(bar_);
    addPermanentWidget(cancelButton_);

    progressTick_.setInterval(80);
    confirmationTimeout_.setSingleShot(true);
    confirmationTimeout_.setInterval(12'000);
    for (QTimer* const timer : {&progressTick_, &confirmationTimeout_}) {
        connect(timer, &QTimer::timeout, this, &StatusBar::showProgress);
    }
    for (JobRunner* const runner : {&workspace.computations(), &workspace.fileJobs()}) {
        connect(runner, &JobRunner::changed, this, &StatusBar::showProgress);
    }
    connect(&workspace, &Workspace::probeMoved, this, &StatusBar::showReadout);
    connect(&workspace, &Workspace::annotationChanged, this, &StatusBar::showReadout);
    connect(&workspace, &Workspace::presentationChanged, this, &StatusBar::showReadout);
    connect(&workspace, &Workspace::confirmed, this, [this](const QString& message) {
        confirmation_ = message;
        confirmationTimeout_.start();
        showProgress();
    });
    showProgress();
}

JobRunner& StatusBar::shownRunner() const {
    return workspace_->fileJobs().isBusy() ? workspace_->fileJobs() : workspace_->computations();
}

void StatusBar::showReadout() {
    const Index3 voxel = workspace_->probe();
    const Annotation& annotation = workspace_->annotation();
    const auto& overlay = workspace_->presentation().overlay;
    const auto valueText = [&](double value) {
        return tr("Value %1").arg(toQt(roundedText(value))) + (workspace_->showsCt() ? " HU" : "");
    };

    QStringList parts{tr("Voxel %1, %2, %3").arg(voxel[0]).arg(voxel[1]).arg(voxel[2]),
                      positionText(workspace_->grid().toPatient(centreOf(voxel)), 1) + " mm"};
    if (!workspace_->isStreamed()) {
        const std::size_t offset = workspace_->grid().extent.offset(voxel);
        const Label label = annotation.labels.at(offset);
        const QString named =
            label == 0 ? tr("No label") : tr("Label %1: %2").arg(label).arg(toQt(annotation.table.style(label).name));
        parts << valueText(workspace_->document().image().valueAt(offset))
              << (overlay ? overlay->describe(offset) : named);
    } else if (const auto found = workspace_->streamedSlices().at(voxel); found && overlay) {
        parts << valueText(found->value) << overlay->describeSegment(found->segment);
    }
    readout_->setText(workspace_->hasDocument() ? parts.join("     ") : QString());
}

void StatusBar::showProgress() {
    const JobRunner& runner = shownRunner();
    const bool busy = runner.isBusy();
    cancel_->setEnabled(busy);
    cancelButton_->setVisible(busy);
    bar_->setVisible(busy);
    if (busy) {
        activity_->setText(runner.title() + u'…');
        bar_->setValue(static_cast<int>(100 * runner.progress().fraction));
        progressTick_.start();
    } else {
        const QString text = confirmationTimeout_.isActive() ? confirmation_ : QString();
        activity_->setText(fontMetrics().elidedText(text, Qt::ElideRight, width() * 2 / 5 - 20));
        activity_->setToolTip(confirmation_.isEmpty() ? QString() : literalToolTip(confirmation_));
        progressTick_.stop();
    }
}

} // namespace tarn::ui
