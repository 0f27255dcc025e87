#pragma once

#include "core/adaptive/adaptive_segmentation.hpp"
#include "core/ift/live_segmentation.hpp"
#include "core/ift/segmentation_options.hpp"
#include "ui/model/jobs.hpp"

#include <QTimer>

namespace tarn::ui {

/// Turns the markers into labels: on request, or in live mode after every change.
class Segmenter : public QObject {
    Q_OBJECT

public:
    Segmenter(OpenDocument& document, Jobs& jobs, Notices& notices, QObject* parent);

    void setLive(bool live);
    /// False also while the scan is too large for it.
    [[nodiscard]] bool isLive() const { return live_ && !tooLarge_; }

    /// An exact run, as an undo step of its own.
    void segment();
    /// The same, but every object that has markers is found anew, and may take from any that is not locked.
    void segmentEverything();
    /// Felkel's 2D mode.
    void spreadOverSlice(const Slice& slice);
    /// Tells the user, and returns false, if the markers are not enough for the method, by default the chosen one.
    bool checkMarkers(std::optional<SegmentationMethod> method = {});

signals:
    void liveChanged();

private:
    using Run = std::function<Segmentation(const LabelMap&, Progress&)>;

    struct RunKind {
        bool asUndoStep = false;
        /// On a large scan, a coarse preview then comes first.
        bool isFromScratch = false;
    };

    struct Engine {
        /// Made once there is a new object to find.
        std::optional<LiveSegmentation> method;
        AdaptiveCache corrections;
        /// It has a forest to go on from. The UI thread reads this too.
        std::atomic<bool> isWarm = false;
    };

    void follow();
    void refine();
    [[nodiscard]] bool prepareEngine(const SegmentationSettings& settings);
    [[nodiscard]] Run liveRun(Segmentation (LiveSegmentation::*step)(const LabelMap&, Progress&)) const;
    void start(const Run& run, RunKind kind);
    void enqueue(const Run& run, const std::function<void(const Segmentation&)>& take);
    void adoptCoarse(const LabelMap& labels, const LabelSource& source, bool asUndoStep);
    void adopt(const Segmentation& result, const LabelSource& source, bool asUndoStep);

    OpenDocument* document_;
    Jobs* jobs_;
    Notices* notices_;
    bool live_ = true;
    bool tooLarge_ = false;
    /// What the last job was started for, so that a cancelled one is not started again.
    LabelSource requested_;
    LabelSource lastSource_;
    /// Filled and used only on the worker.
    std::shared_ptr<Engine> engine_;
    SegmentationSettings engineSettings_;
    /// Runs out when the user has paused long enough for an exact run to replace a preview.
    QTimer pause_;
    /// Each warning is shown once, not after every run.
    std::vector<std::string> lastWarnings_;
};

/// What keeps the markers from separating anything, or nothing.
[[nodiscard]] QString missingMarkers(const Annotation& annotation);

/// The method that the user chose last, or else the most accurate one.
[[nodiscard]] SegmentationMethod preferredMethod();
void rememberMethod(SegmentationMethod method);

/// Also sets what the window does not ask for, as that method suggests.
void chooseMethod(SegmentationSettings& settings, SegmentationMethod method);

} // namespace tarn::ui
