#include "core/ift/live_segmentation.hpp"

#include "core/ift/flood_figures.hpp"
#include "core/methods/marker_method.hpp"
#include "core/volume/text.hpp"

namespace tarn {

LiveSegmentation::LiveSegmentation(const Volume& image, const SegmentationSettings& settings, Previews previews) {
    const MarkerMethod& method = descriptionOf(settings.method);
    if (keepsForest(settings, previews)) {
        makeForest_ = method.forests(problem_.emplace(image, settings), meter_);
    } else {
        segment_ = [=, segment = method.follower != nullptr ? method.follower() : method.segment](
                       const LabelMap& markers, Progress& progress) {
            return segment(image, markers, settings, progress, {});
        };
    }
}

bool LiveSegmentation::keepsForest(const SegmentationSettings& settings, Previews previews) {
    const MarkerMethod& method = descriptionOf(settings.method);
    return method.forests != nullptr && (method.previewsOnRequest == nullptr ||
                                         (previews == Previews::WhereverQuicker && method.previewsOnRequest(settings)));
}

double LiveSegmentation::bytesNeeded(const Extent& extent, const SegmentationSettings& settings) {
    const double perVoxel = descriptionOf(settings.method).liveBytesPerVoxel(settings);
    const Box box = Box::of(extent).intersection(settings.box.value_or(Box::of(extent)));
    return box.empty() ? 0 : perVoxel * static_cast<double>(box.extent().voxelCount());
}

Segmentation LiveSegmentation::update(const LabelMap& markers, Progress& progress) {
    if (!makeForest_) {
        return segment_(markers, progress);
    }
    const Seeds seeds = problem_->seeds(markers);
    if (forest_ && !forest_->accepts(seeds)) {
        forest_.reset();
    }
    return follow(forest_, seeds, progress);
}

Segmentation LiveSegmentation::restart(const LabelMap& markers, Progress& progress) {
    if (!makeForest_) {
        return update(markers, progress);
    }
    std::unique_ptr<Forest> fresh;
    Segmentation result = follow(fresh, problem_->seeds(markers), progress);
    forest_ = std::move(fresh);
    return result;
}

Segmentation LiveSegmentation::follow(std::unique_ptr<Forest>& forest, const Seeds& seeds, Progress& progress) {
    const Stopwatch clock;
    Segmentation result;
    result.exact = !forest || forest->isFresh() || descriptionOf(problem_->settings().method).updatesExactly;
    if (!forest) {
        forest = makeForest_(seeds, progress);
    }
    try {
        result.labels = problem_->onWholeImage(forest->update(seeds, progress));
    } catch (const Cancelled&) {
        throw;
    } catch (...) {
        forest.reset();
        throw;
    }
    progress.end();
    result.warnings = seeds.warnings;
    result.statistics = {clock.seconds(), forest->queueStatistics(), meter_.peak() + problem_->workingBytes()};
    const QueueStatistics& queue = result.statistics.queue;
    showFloodFigures(progress, {forest->voxelsVisited(), clock.seconds(), queue.peakEntries, queue.peakBricks,
                                result.statistics.workingBytes, problem_->image().extent(), queue.brickFill});
    progress.show("Voxels visited", countText(forest->voxelsVisited()));
    return result;
}

} // namespace tarn
