#include "ui/markers/segmenter.hpp"

#include "core/volume/text.hpp"
#include "ui/shell/qt_conversions.hpp"

namespace tarn::ui {
namespace {

QString segmentingTitle() {
    return QObject::tr("Segmenting");
}

/// For a run that has taken voxels from an object in a way that is easy to overlook.
QString noticeOfLosses(const Annotation& before, const Annotation& after) {
    const auto marked = after.markers.voxelCounts();
    const auto imported = after.edits.base.voxelCounts();
    const auto added = after.edits.added.voxelCounts();
    auto has = after.labels.voxelCounts();
    for (const auto& [object, had] : before.labels.voxelCounts()) {
        if (has[object] < had && imported.contains(object) && !marked.contains(object)) {
            return QObject::tr("This result takes voxels from %1. To keep that whole, undo, and lock it (K).")
                .arg(toQt(after.table.style(object).name));
        }
        if (has[object] < had / 20 * 19 && added.contains(object)) { // A margin may be left standing around nothing.
            return QObject::tr(
                       "%1 has shrunk, but keeps what was added to it by hand. Edit > Discard Hand Edits drops that.")
                .arg(toQt(after.table.style(object).name));
        }
    }
    return {};
}

} // namespace

Segmenter::Segmenter(Workspace& workspace, QObject* parent) : QObject(parent), workspace_(&workspace) {
    pause_.setSingleShot(true);
    pause_.setInterval(1000);
    connect(&pause_, &QTimer::timeout, this, &Segmenter::refine);
    connect(&workspace, &Workspace::documentOpened, this, [this] {
        engine_.reset();
        tooLarge_ = false;
        lastWarnings_.clear();
        requested_ = workspace_->annotation().sourceNow(LabelSource::Kind::Exact);
    });
    // Queued, since following may itself change the annotation.
    connect(&workspace, &Workspace::annotationChanged, this, &Segmenter::follow, Qt::QueuedConnection);
    connect(&workspace, &Workspace::gestureEnded, this, &Segmenter::follow);
}

void Segmenter::setLive(bool live) {
    live_ = live;
    tooLarge_ = false;
    engine_.reset();
    requested_ = {};
    if (workspace_->hasDocument()) {
        follow();
    }
    emit liveChanged();
}

bool Segmenter::checkMarkers() {
    const QString missing = missingMarkers(workspace_->annotation());
    if (!missing.isEmpty()) {
        emit workspace_->failed(tr("There is nothing to separate yet. %1").arg(missing));
    }
    return missing.isEmpty();
}

void Segmenter::segment() {
    if (!checkMarkers()) {
        return;
    }
    const SegmentationSettings settings = workspace_->annotation().settingsForRun();
    if (live_ && settings.method == SegmentationMethod::Geodesic && prepareEngine(settings)) {
        start(liveRun(&LiveSegmentation::update), true);
        return;
    }
    start(
        [image = workspace_->document().image(), settings](const LabelMap& markers, Progress& progress) {
            return segmentFromMarkers(image, markers, settings, progress);
        },
        true);
}

void Segmenter::spreadOverSlice() {
    const std::size_t axis = workspace_->activeAxis();
    const Annotation& annotation = workspace_->annotation();
    workspace_->computations().supersede(
        tr("Segmenting the slice"),
        [this, axis, slice = workspace_->crosshair()[axis], image = workspace_->document().image(),
         markers = annotation.markers, settings = annotation.settingsForRun()](Progress& progress) {
            const LabelMap added =
                spreadMarkersOverSlice(image, markers, settings, axis, slice, progress).painted(markers, 0);
            return [this, added] {
                workspace_->edit(tr("Segment Slice"), [&](Annotation& a) {
                    a.markers =
                        a.markers.overlaid(added, [](Label own, Label fresh) { return own != 0 ? own : fresh; });
                });
            };
        });
}

void Segmenter::follow() {
    const Annotation& annotation = workspace_->annotation();
    if (!live_ || workspace_->isInGesture()) {
        return;
    }
    if (annotation.source.kind == LabelSource::Kind::Preview && !pause_.isActive()) {
        pause_.start();
    }
    const LabelSource wanted = annotation.sourceNow(LabelSource::Kind::Exact);
    // An edit may outdate the labels and leave the markers alone, as unlocking an object does.
    const bool outdatedAnew =
        std::exchange(lastSource_, annotation.source) != annotation.source && annotation.labelsAreOutdated();
    if (std::exchange(requested_, wanted) == wanted && !outdatedAnew) {
        return;
    }
    pause_.stop();
    workspace_->computations().cancel(segmentingTitle());
    const bool wasComputed = annotation.source.kind != LabelSource::Kind::Manual;
    if (!annotation.canSegment()) {
        if (wasComputed && annotation.labelsAreOutdated()) {
            workspace_->amend([](Annotation& a) {
                a.adoptResult(LabelMap(a.labels.extent()), a.sourceNow(LabelSource::Kind::Manual));
            });
        }
    } else if ((wasComputed || annotation.labelsAreOutdated()) && prepareEngine(wanted.settings)) {
        // After an undo the labels are right already, but the forest still has to catch up before the next stroke.
        start(liveRun(&LiveSegmentation::update), false);
    }
}

void Segmenter::refine() {
    const Annotation& annotation = workspace_->annotation();
    if (!engine_ || annotation.source.kind != LabelSource::Kind::Preview || annotation.labelsAreOutdated()) {
        return;
    }
    if (workspace_->isInGesture() || workspace_->computations().isBusy()) {
        pause_.start();
    } else {
        start(liveRun(&LiveSegmentation::restart), false);
    }
}

bool Segmenter::prepareEngine(const SegmentationSettings& settings) {
    if (engine_ && engineSettings_ == settings) {
        return true;
    }
    engine_.reset();
    const double needed = LiveSegmentation::bytesNeeded(workspace_->grid().extent, settings);
    const auto available = static_cast<double>(availableMemory());
    if (std::exchange(tooLarge_, needed > available) != (needed > available)) {
        emit liveChanged();
        if (tooLarge_) {
            emit workspace_->noticed(tr("Live updates are off: they need %1 and %2 is available. Draw a box around the "
                                        "organ, or press Segment with the watershed.")
                                         .arg(toQt(bytesText(needed)), toQt(bytesText(available))));
        }
    }
    if (!tooLarge_) {
        engine_ = std::make_shared<std::optional<LiveSegmentation>>();
        engineSettings_ = settings;
    }
    return !tooLarge_;
}

Segmenter::Run Segmenter::liveRun(Segmentation (LiveSegmentation::*step)(const LabelMap&, Progress&)) const {
    return [step, engine = engine_, image = workspace_->document().image(),
            settings = engineSettings_](const LabelMap& markers, Progress& progress) {
        if (!*engine) {
            engine->emplace(image, settings);
        }
        return ((**engine).*step)(markers, progress);
    };
}

void Segmenter::start(const Run& run, bool asUndoStep) {
    requested_ = workspace_->annotation().sourceNow(LabelSource::Kind::Exact);
    workspace_->computations().supersede(
        segmentingTitle(),
        [this, run, asUndoStep, source = requested_, shown = workspace_->annotation().labels](Progress& progress) {
            Segmentation result = run(source.markers, progress);
            result.labels = result.labels.sharingWith(shown);
            return [=, this] { adopt(result, source, asUndoStep); };
        });
}

void Segmenter::adopt(const Segmentation& result, const LabelSource& source, bool asUndoStep) {
    const auto apply = [&](Annotation& a) {
        a.adoptResult(result.labels, {source.markers, source.settings,
                                      result.exact ? LabelSource::Kind::Exact : LabelSource::Kind::Preview});
    };
    const Annotation annotation = workspace_->annotation();
    if (asUndoStep) {
        workspace_->edit(tr("Segment"), apply);
    } else if (annotation.labelsAreOutdated() || annotation.source.kind == LabelSource::Kind::Preview) {
        workspace_->amend(apply); // It belongs to the stroke, and is undone with it.
    }
    emit workspace_->confirmed((result.exact ? tr("Segmented in %1") : tr("Previewed in %1"))
                                   .arg(toQt(secondsText(result.statistics.seconds))));
    if (std::exchange(lastWarnings_, result.warnings) != result.warnings) {
        workspace_->notify(result.warnings);
    } else if (const QString notice = noticeOfLosses(annotation, workspace_->annotation()); !notice.isEmpty()) {
        emit workspace_->noticed(notice);
    }
}

QString missingMarkers(const Annotation& annotation) {
    if (annotation.canSegment()) {
        return {};
    }
    const auto counts = annotation.markers.voxelCounts();
    return counts.empty() || counts.contains(annotation.table.background())
               ? QObject::tr("Paint an IN marker inside the organ with the left mouse button.")
               : QObject::tr("Paint an OUT marker around the organ with the right mouse button.");
}

} // namespace tarn::ui
