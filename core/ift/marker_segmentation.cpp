#include "core/ift/marker_segmentation.hpp"

#include "core/ift/flood.hpp"
#include "core/ift/flood_figures.hpp"
#include "core/ift/geodesic_forest.hpp"
#include "core/ift/problem.hpp"
#include "core/operators/marker_operators.hpp"
#include "core/volume/slice.hpp"

namespace tarn {
namespace {

/// Quantised levels mean nothing to a reader, so they are turned back into differences.
Volume costsInImageUnits(const Volume& levels, const ArcWeights& weights) {
    Volume costs(levels.grid(), VoxelType::Float32);
    const auto source = levels.voxels<Level>();
    std::transform(source.begin(), source.end(), costs.writableVoxels<float>().begin(),
                   [&](Level level) { return static_cast<float>(weights.difference(level)); });
    return costs;
}

Segmentation runWatershed(const SegmentationProblem& problem, const Seeds& seeds, const SegmentationRun& run,
                          MemoryMeter& meter, Progress& progress) {
    const ArcWeights weights = problem.watershedWeights(progress);
    const MemoryMeter::Charge smoothedCharge(&meter, weights.image().bytesBeyond(problem.image()));
    Segmentation result;
    std::span<Level> levels;
    if (run.wantCosts) {
        levels = result.costs.emplace(problem.image().grid(), voxelTypeOf<Level>()).writableVoxels<Level>();
    }

    progress.begin("Flood");
    const FloodTask task{problem.domain(), seeds, weights, levels, meter, progress};
    FloodResult flood =
        run.queue == QueueVariant::Bricks ? floodWithBricks(task) : floodWithLinkedLists(task, run.queue);
    result.labels = std::move(flood.labels);
    result.statistics.queue = flood.queue;
    if (!weights.isExact() && problem.settings().smoothingMillimetres == 0 && !problem.settings().weighBySpacing) {
        result.warnings.emplace_back("The values are not whole numbers that span at most 65,535, so their differences "
                                     "were quantised to 16 bits, accurate to 0.05%.");
    }
    if (!weights.isExact() && result.costs) {
        const MemoryMeter::Charge levelCharge(&meter, levels.size_bytes());
        result.costs = costsInImageUnits(*result.costs, weights);
    }
    return result;
}

Segmentation runGeodesic(const SegmentationProblem& problem, const Seeds& seeds, const SegmentationRun& run,
                         MemoryMeter& meter, Progress& progress) {
    progress.begin("Weigh arcs");
    const auto forest =
        GeodesicForest::make(GeodesicWeights(problem.image(), problem.domain(), meter, progress), seeds, meter);
    Segmentation result;
    result.labels = forest->update(seeds, progress);
    result.statistics.queue = forest->queueStatistics();
    if (run.wantCosts) {
        forest->readCosts(
            result.costs.emplace(problem.image().grid(), VoxelType::UInt32).writableVoxels<std::uint32_t>());
    }
    return result;
}

Segmentation runMethod(const SegmentationProblem& problem, const Seeds& seeds, const SegmentationRun& run,
                       MemoryMeter& meter, Progress& progress) {
    switch (problem.settings().method) {
    case SegmentationMethod::Geodesic: return runGeodesic(problem, seeds, run, meter, progress);
    case SegmentationMethod::Peak: return floodPeaks(problem, seeds, run.wantCosts, meter, progress);
    case SegmentationMethod::Fuzzy: return connectFuzzily(problem, seeds, run.wantCosts, meter, progress);
    case SegmentationMethod::Watershed: break;
    }
    return runWatershed(problem, seeds, run, meter, progress);
}

} // namespace

Segmentation segmentFromMarkers(const Volume& image, const LabelMap& markers, const SegmentationSettings& settings,
                                Progress& progress, const SegmentationRun& run) {
    const Stopwatch clock;
    progress.begin("Prepare");
    MemoryMeter meter;
    const SegmentationProblem problem(image, settings);
    const Seeds seeds = problem.seeds(markers);
    const auto seedCharge = meter.charge(seeds.runs);

    Segmentation result = runMethod(problem, seeds, run, meter, progress);
    result.labels = problem.onWholeImage(result.labels);
    if (result.costs) {
        result.costs = problem.onWholeImage(*result.costs);
    }
    progress.end();

    result.warnings.insert(result.warnings.begin(), seeds.warnings.begin(), seeds.warnings.end());
    SegmentationStatistics& statistics = result.statistics;
    statistics.seconds = clock.seconds();
    statistics.workingBytes = meter.peak() + problem.workingBytes();
    showFloodFigures(progress, {problem.domain().labelledVoxels(), statistics.seconds, statistics.queue.peakEntries,
                                statistics.queue.peakBricks, statistics.workingBytes, problem.image().extent(),
                                statistics.queue.brickFill});
    return result;
}

LabelMap spreadMarkersOverSlice(const Volume& image, const LabelMap& markers, SegmentationSettings settings,
                                std::size_t axis, int slice, Progress& progress) {
    settings.box = Slice{axis, slice}.of(settings.box.value_or(Box::of(image.extent())));
    if (markers.within(LabelMap::fromBox(image.extent(), *settings.box, 1)).voxelCounts().size() < 2) {
        throw MarkerError("the slice needs an IN and an OUT marker of its own");
    }
    const auto background = std::exchange(settings.background, std::nullopt);
    // The background keeps its label here, and so takes the highest to stay last in a watershed's queue.
    constexpr Label kLast = std::numeric_limits<Label>::max();
    const auto swapped = [&](Label label) {
        if (!background || settings.method != SegmentationMethod::Watershed ||
            (label != kLast && label != *background)) {
            return label;
        }
        return label == kLast ? *background : kLast;
    };
    const LabelMap spread =
        segmentFromMarkers(image, markers.relabelled(swapped), settings, progress).labels.relabelled(swapped);
    return markers.under(spread);
}

} // namespace tarn
