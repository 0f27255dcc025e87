#include "ui/model/segmenter.hpp"

#include "core/methods/coarse_preview.hpp"
#include "core/methods/local_correction.hpp"
#include "core/methods/marker_method.hpp"
#include "core/volume/text.hpp"

#include <QSettings>

namespace tarn::ui {
namespace {

QString segmentingTitle() {
    return tr("Segmenting");
}

/// A margin may be left standing around nothing, which is easy to overlook.
QString noticeOfLosses(const Annotation& before, const Annotation& after) {
    const auto added = after.edits.added.voxelCounts();
    auto has = after.labels.voxelCounts();
    for (const auto& [object, had] : before.labels.voxelCounts()) {
        if (has[object] < had / 20 * 19 && added.contains(object) && !after.isExisting(object)) {
            return tr("%1 has shrunk, but keeps what was added to it by hand. Edit > Discard Hand Edits drops that.")
                .arg(toQt(after.table.style(object).name));
        }
    }
    return {};
}

/// What an engine depends on. Existing labels change with every stroke, and are none of its business.
SegmentationSettings forEngine(SegmentationSettings settings) {
    settings.existing.reset();
    return settings;
}

constexpr auto kPreviews = LiveSegmentation::Previews::WhereverQuicker;

bool keepsForest(const SegmentationSettings& settings) {
    return LiveSegmentation::keepsForest(settings, kPreviews);
}

constexpr auto kMethodKey = "segmentation/method";

} // namespace

Segmenter::Segmenter(OpenDocument& document, Jobs& jobs, Notices& notices, QObject* parent)
    : QObject(parent), document_(&document), jobs_(&jobs), notices_(&notices) {
    pause_.setSingleShot(true);
    pause_.setInterval(1000);
    connect(&pause_, &QTimer::timeout, this, &Segmenter::refine);
    connect(&document, &OpenDocument::opened, this, [this] {
        engine_.reset();
        tooLarge_ = false;
        lastWarnings_.clear();
        requested_ = document_->annotation().sourceNow(LabelSource::Kind::Exact);
    });
    // Queued, since following may itself change the annotation.
    connect(&document, &OpenDocument::changed, this, &Segmenter::follow, Qt::QueuedConnection);
    connect(&document, &OpenDocument::gestureEnded, this, &Segmenter::follow);
}

void Segmenter::setLive(bool live) {
    live_ = live;
    tooLarge_ = false;
    engine_.reset();
    requested_ = {};
    if (document_->isOpen()) {
        follow();
    }
    emit liveChanged();
}

bool Segmenter::checkMarkers(std::optional<SegmentationMethod> method) {
    Annotation annotation = document_->annotation();
    if (method) {
        annotation.settings = forEngine(annotation.settings);
        annotation.settings.method = *method;
    }
    const QString missing = missingMarkers(annotation);
    if (!missing.isEmpty()) {
        emit notices_->failed(tr("There is nothing to separate yet. %1").arg(missing));
    }
    return missing.isEmpty();
}

void Segmenter::segment() {
    if (!checkMarkers()) {
        return;
    }
    const SegmentationSettings settings = document_->annotation().settingsForRun();
    const MarkerMethod& method = descriptionOf(settings.method);
    if (live_ && (method.updatesExactly || keepsForest(settings)) && prepareEngine(settings)) {
        // Either way it leaves a forest for the corrections.
        start(liveRun(method.updatesExactly ? &LiveSegmentation::update : &LiveSegmentation::restart),
              {.asUndoStep = true, .isFromScratch = !engine_->isWarm || !method.updatesExactly});
        return;
    }
    start(
        [image = document_->image(), settings](const LabelMap& markers, Progress& progress) {
            return segmentFromMarkers(image, markers, settings, progress);
        },
        {.asUndoStep = true, .isFromScratch = true});
}

void Segmenter::segmentEverything() {
    Annotation unbound = document_->annotation();
    unbound.settings.existing.reset();
    if (const QString missing = missingMarkers(unbound); !missing.isEmpty()) {
        emit notices_->failed(tr("There is nothing to separate yet. %1").arg(missing));
        return;
    }
    const LabelSource source = unbound.sourceNow(LabelSource::Kind::Exact);
    jobs_->computations().supersede(segmentingTitle(), [this, source, image = document_->image()](Progress& progress) {
        return [=, this, result = segmentFromMarkers(image, source.markers, source.settings, progress)] {
            const LabelSource now = document_->annotation().sourceNow(LabelSource::Kind::Exact);
            if (now.markers == source.markers && forEngine(now.settings) == source.settings) {
                document_->edit(tr("Segment Everything Again"), [&](Annotation& a) {
                    a.settings.existing.reset();
                    a.adoptResult(result.labels, source);
                });
            }
        };
    });
}

void Segmenter::spreadOverSlice(const Slice& slice) {
    const Annotation& annotation = document_->annotation();
    jobs_->computations().supersede(
        tr("Segmenting the slice"),
        [this, slice, image = document_->image(), markers = annotation.markers, layer = annotation.overlaps.inHand,
         settings = annotation.settingsForRun()](Progress& progress) {
            const LabelMap added =
                spreadMarkersOverSlice(image, markers, settings, slice.axis, slice.index, progress).painted(markers, 0);
            return [this, added, layer] {
                if (layer != document_->annotation().overlaps.inHand) {
                    return;
                }
                document_->edit(tr("Segment Slice"), [&](Annotation& a) {
                    a.markers =
                        a.markers.overlaid(added, [](Label own, Label fresh) { return own != 0 ? own : fresh; });
                });
            };
        });
}

void Segmenter::follow() {
    const Annotation& annotation = document_->annotation();
    if (!live_ || document_->isInGesture()) {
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
    jobs_->computations().cancel(segmentingTitle());
    const bool wasComputed = annotation.source.kind != LabelSource::Kind::Manual;
    if (!annotation.canSegment()) {
        if (wasComputed && annotation.labelsAreOutdated()) {
            document_->amend([](Annotation& a) {
                a.adoptResult(LabelMap(a.labels.extent()), a.sourceNow(LabelSource::Kind::Manual));
            });
        }
    } else if ((annotation.labelsAreOutdated() || (wasComputed && keepsForest(wanted.settings))) &&
               prepareEngine(wanted.settings)) {
        // After an undo the labels are right already, but the forest still has to catch up before the next stroke.
        start(liveRun(&LiveSegmentation::update), {.isFromScratch = !engine_->isWarm});
    }
}

void Segmenter::refine() {
    const Annotation& annotation = document_->annotation();
    if (!engine_ || annotation.source.kind != LabelSource::Kind::Preview || annotation.labelsAreOutdated()) {
        return;
    }
    if (document_->isInGesture() || jobs_->computations().isBusy()) {
        pause_.start();
    } else {
        start(liveRun(&LiveSegmentation::restart), {});
    }
}

bool Segmenter::prepareEngine(const SegmentationSettings& settings) {
    if (engine_ && engineSettings_ == forEngine(settings)) {
        return true;
    }
    engine_.reset();
    const double needed = LiveSegmentation::bytesNeeded(document_->grid().extent, settings);
    const auto available = static_cast<double>(availableMemory());
    if (std::exchange(tooLarge_, needed > available) != (needed > available)) {
        emit liveChanged();
        if (tooLarge_) {
            emit notices_->noticed(tr("Live updates are off: they need %1 and %2 is available. Draw a box around the "
                                      "organ, or press Segment with the watershed.")
                                       .arg(toQt(bytesText(needed)), toQt(bytesText(available))));
        }
    }
    if (!tooLarge_) {
        engine_ = std::make_shared<Engine>();
        engineSettings_ = forEngine(settings);
    }
    return !tooLarge_;
}

Segmenter::Run Segmenter::liveRun(Segmentation (LiveSegmentation::*step)(const LabelMap&, Progress&)) const {
    return [step, engine = engine_, image = document_->image(),
            settings = document_->annotation().settingsForRun()](const LabelMap& markers, Progress& progress) {
        const auto find = [&](const LabelMap& own) {
            if (!engine->method) {
                engine->method.emplace(image, forEngine(settings), kPreviews);
            }
            Segmentation result = ((*engine->method).*step)(own, progress);
            engine->isWarm = keepsForest(settings);
            return result;
        };
        return segmentAmongExisting(image, markers, settings, find, progress, &engine->corrections);
    };
}

void Segmenter::start(const Run& run, RunKind kind) {
    const Annotation& annotation = document_->annotation();
    const LabelSource source = requested_ = annotation.sourceNow(LabelSource::Kind::Exact);
    jobs_->computations().cancel(segmentingTitle());
    const bool lacksResult = annotation.labelsAreOutdated() || annotation.source.kind == LabelSource::Kind::Manual;
    if (kind.isFromScratch && lacksResult && needsCoarsePreview(document_->grid().extent, source.settings) &&
        canFindObjects(markersOfNewObjects(source.markers, source.settings), source.settings)) {
        enqueue(
            [engine = engine_, image = document_->image(), settings = source.settings](const LabelMap& markers,
                                                                                       Progress& progress) {
                const auto find = [&](const LabelMap& own) { return segmentCoarsely(image, own, settings, progress); };
                try {
                    return segmentAmongExisting(image, markers, settings, find, progress,
                                                engine ? &engine->corrections : nullptr);
                } catch (const MarkerError&) {
                    throw Cancelled(); // The exact run says what is wrong, if anything is.
                }
            },
            [=, this](const Segmentation& preview) { adoptCoarse(preview.labels, source, kind.asUndoStep); });
    }
    // The exact result joins the undo step of a preview that is still on show.
    enqueue(run, [=, this](const Segmentation& result) {
        adopt(result, source, kind.asUndoStep && !document_->annotation().hasCoarseLabels());
    });
}

void Segmenter::adoptCoarse(const LabelMap& labels, const LabelSource& source, bool asUndoStep) {
    const auto apply = [&](Annotation& a) {
        a.adoptResult(labels, source);
        a.source.kind = LabelSource::Kind::Preview;
        a.source.markers = LabelMap(labels.extent());
        lastSource_ = a.source; // Its run is on the way.
    };
    if (source.layer == document_->annotation().overlaps.inHand) {
        asUndoStep && !document_->annotation().hasCoarseLabels() ? document_->edit(tr("Segment"), apply)
                                                                 : document_->amend(apply);
    }
}

void Segmenter::enqueue(const Run& run, const std::function<void(const Segmentation&)>& take) {
    jobs_->computations().enqueue(segmentingTitle(), [run, take, markers = requested_.markers,
                                                      shown = document_->annotation().labels](Progress& progress) {
        Segmentation result = run(markers, progress);
        result.labels = result.labels.sharingWith(shown);
        return [=] { take(result); };
    });
}

void Segmenter::adopt(const Segmentation& result, const LabelSource& source, bool asUndoStep) {
    const auto apply = [&](Annotation& a) {
        a.adoptResult(result.labels,
                      {source.markers, source.settings,
                       result.exact ? LabelSource::Kind::Exact : LabelSource::Kind::Preview, source.layer});
    };
    const Annotation annotation = document_->annotation();
    if (asUndoStep) {
        document_->edit(tr("Segment"), apply);
    } else if (annotation.labelsAreOutdated() || annotation.source.kind == LabelSource::Kind::Preview) {
        document_->amend(apply); // It belongs to the stroke, and is undone with it.
    }
    emit notices_->confirmed(result.exact ? tr("Segmented") : tr("Previewed"));
    if (std::exchange(lastWarnings_, result.warnings) != result.warnings) {
        notices_->notify(result.warnings);
    } else if (const QString notice = noticeOfLosses(annotation, document_->annotation());
               !notice.isEmpty() && !annotation.hasCoarseLabels()) {
        emit notices_->noticed(notice);
    }
}

QString missingMarkers(const Annotation& annotation) {
    if (annotation.canSegment()) {
        return {};
    }
    if (descriptionOf(annotation.settings.method).proposesObjects()) {
        return tr("Click inside the organ with the left mouse button.");
    }
    const auto counts = markersOfNewObjects(annotation.markers, annotation.settingsForRun()).voxelCounts();
    return counts.empty() || counts.contains(annotation.table.background())
               ? tr("Paint an IN marker inside the organ with the left mouse button.")
               : tr("Paint an OUT marker around the organ with the right mouse button.");
}

SegmentationMethod preferredMethod() {
    return methodNamed(QSettings().value(kMethodKey).toString().toStdString()).value_or(SegmentationMethod::Adaptive);
}

void rememberMethod(SegmentationMethod method) {
    QSettings().setValue(kMethodKey, toQt(nameOf(method)));
}

void chooseMethod(SegmentationSettings& settings, SegmentationMethod method) {
    Values values;
    for (const Parameter& parameter : markerParameters()) {
        if (parameter.control.label.empty() && parameter.control.suggest) {
            values.set(parameter.id, includes(descriptionOf(method).parameters, parameter.id)
                                         ? parameter.control.suggest({})
                                         : parameter.byDefault.value_or(0));
        }
    }
    settings.method = method;
    assign(settings, values);
}

} // namespace tarn::ui
