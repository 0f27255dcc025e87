#include "core/ift/live_segmentation.hpp"

#include "core/ift/flood_figures.hpp"
#include "core/ift/geodesic_forest.hpp"
#include "core/ift/watershed_forest.hpp"
#include "core/volume/text.hpp"

namespace tarn {

namespace {

bool keepsForest(const SegmentationSettings& settings) {
    return settings.method == SegmentationMethod::Watershed || settings.method == SegmentationMethod::Geodesic;
}

} // namespace

double LiveSegmentation::bytesNeeded(const Extent& extent, const SegmentationSettings& settings) {
    // Geodesic: the forest and, at first, the smoothed image. Watershed: two forests during a restart, and their
    // queues.
    const double perVoxel =
        (keepsForest(settings) ? 13 : 22) +
        (settings.method == SegmentationMethod::Watershed && settings.smoothingMillimetres > 0 ? 4 : 0);
    const Box box = Box::of(extent).intersection(settings.box.value_or(Box::of(extent)));
    return box.empty() ? 0 : perVoxel * static_cast<double>(box.extent().voxelCount());
}

Segmentation LiveSegmentation::update(const LabelMap& markers, Progress& progress) {
    if (!keepsForest(problem_.settings())) {
        return segmentFromMarkers(image_, markers, problem_.settings(), progress);
    }
    const Seeds seeds = problem_.seeds(markers);
    if (forest_ && !forest_->accepts(seeds)) {
        forest_.reset();
    }
    return follow(forest_, seeds, progress);
}

Segmentation LiveSegmentation::restart(const LabelMap& markers, Progress& progress) {
    if (!keepsForest(problem_.settings())) {
        return update(markers, progress);
    }
    std::unique_ptr<Forest> fresh;
    Segmentation result = follow(fresh, problem_.seeds(markers), progress);
    forest_ = std::move(fresh);
    return result;
}

Segmentation LiveSegmentation::follow(std::unique_ptr<Forest>& forest, const Seeds& seeds, Progress& progress) {
    const Stopwatch clock;
    Segmentation result;
    result.exact = !forest || problem_.settings().method == SegmentationMethod::Geodesic;
    if (!forest) {
        forest = makeForest(seeds, progress);
    }
    try {
        result.labels = problem_.onWholeImage(forest->update(seeds, progress));
    } catch (const Cancelled&) {
        throw;
    } catch (...) {
        forest.reset();
        throw;
    }
    progress.end();
    result.warnings = seeds.warnings;
    result.statistics = {clock.seconds(), forest->queueStatistics(), meter_.peak() + problem_.workingBytes()};
    const QueueStatistics& queue = result.statistics.queue;
    showFloodFigures(progress, {forest->voxelsVisited(), clock.seconds(), queue.peakEntries, queue.peakBricks,
                                result.statistics.workingBytes, problem_.image().extent(), queue.brickFill});
    progress.show("Voxels visited", countText(forest->voxelsVisited()));
    return result;
}

std::unique_ptr<Forest> LiveSegmentation::makeForest(const Seeds& seeds, Progress& progress) {
    if (problem_.settings().method == SegmentationMethod::Geodesic) {
        // Not cancellable: the next stroke would only have to start it again.
        progress.begin("Weigh arcs");
        Progress uninterrupted;
        return GeodesicForest::make(GeodesicWeights(problem_.image(), problem_.domain(), meter_, uninterrupted), seeds,
                                    meter_);
    }
    progress.begin("Prepare");
    if (!watershedWeights_) {
        watershedWeights_ = problem_.watershedWeights(progress);
    }
    auto forest = std::make_unique<WatershedForest>(*watershedWeights_, problem_.domain(), meter_);
    if (!forest->accepts(seeds)) {
        throw MarkerError("a live watershed takes at most 8,191 labels");
    }
    return forest;
}

} // namespace tarn
