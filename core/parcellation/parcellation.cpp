#include "core/parcellation/parcellation.hpp"

#include "core/parcellation/merge_orders.hpp"
#include "core/parcellation/voxel_graph.hpp"
#include "core/volume/error.hpp"
#include "core/volume/parallel.hpp"
#include "core/volume/text.hpp"

namespace tarn {
namespace {

std::vector<Edge> mergeHistory(std::span<const Edge> graph, std::size_t voxels, const ParcellationOptions& options,
                               MemoryMeter& meter, Progress& progress) {
    if (options.method == ParcellationMethod::Contraction) {
        progress.begin("Contract");
        return contractEdges(graph, voxels, meter, progress);
    }
    progress.begin("Add edges");
    std::vector<Edge> sorted(graph.begin(), graph.end());
    const auto charge = meter.charge(sorted);
    std::ranges::sort(sorted, isStronger);
    if (options.method == ParcellationMethod::AddEdge) {
        return spanningForest(sorted, voxels);
    }
    const std::size_t meanSize = (voxels + options.parcels - 1) / options.parcels;
    return addEdgesWithin(sorted, voxels, {options.minSize.value_or(meanSize), options.maxSize.value_or(2 * meanSize)});
}

std::vector<std::string> warningsAbout(const Parcellation& result, const ParcellationOptions& options) {
    const std::size_t wanted = options.parcels;
    std::vector<std::string> warnings;
    if (result.mask.nonFiniteVoxels > 0) {
        warnings.push_back("Voxels that are NaN or infinite in some frame were left out: " +
                           countText(result.mask.nonFiniteVoxels) + ".");
    }
    if (result.mask.constantVoxels > 0) {
        warnings.push_back("Voxels of the mask that never change, and so correlate with nothing: " +
                           countText(result.mask.constantVoxels) + ".");
    }
    if (const std::size_t fewest = result.hierarchy.segmentCount() - result.hierarchy.tree.size(); fewest > wanted) {
        warnings.push_back("The size limits leave " + countText(fewest) + " parcels, not " + countText(wanted) + ".");
    }
    if (options.minSize && options.maxSize && *options.minSize > *options.maxSize) {
        warnings.emplace_back("The least size is above the largest, and overrules it.");
    }
    return warnings;
}

} // namespace

void requireParcelCount(const SeriesMask& mask, std::size_t parcels) {
    if (const std::size_t voxels = mask.voxels.labelledVoxels(); parcels > voxels) {
        throw Error("the mask has " + countText(voxels) + " voxels, which is too few for " + countText(parcels) +
                    " parcels");
    }
    if (parcels < mask.pieces) {
        throw Error("the mask has " + countText(mask.pieces) +
                    " separate pieces, and so at least that many connected parcels, not " + countText(parcels));
    }
}

Parcellation parcellate(const Volume& series, const ParcellationOptions& options, Progress& progress) {
    if (series.frameCount() == 1) {
        throw Error("it is a single 3D volume, and a parcellation needs a 4D time series");
    }
    if (series.frameCount() < ParcellationOptions::kFewestFrames) {
        throw Error("it has only 2 frames, and a correlation needs at least " +
                    std::to_string(ParcellationOptions::kFewestFrames));
    }
    if (options.mask && options.mask->extent() != series.extent()) {
        throw Error("the mask has another size than the series");
    }
    const Stopwatch clock;
    MemoryMeter meter;
    SeriesMask mask = maskOfSeries(series, options.mask, meter, progress);
    requireParcelCount(mask, options.parcels);
    const std::size_t voxels = mask.voxels.labelledVoxels();
    Parcellation result{{.segments = numberVoxels(mask.voxels, series.grid()),
                         .sizes = std::vector<std::uint32_t>(voxels + 1, 1),
                         .tree = {},
                         .isParcellation = true},
                        std::move(mask)};
    Hierarchy& hierarchy = result.hierarchy;
    hierarchy.sizes[0] = 0;

    const Stopwatch weighing;
    hierarchy.regionGraph = correlateNeighbours(series, hierarchy.segments, options.correlation, meter, progress);
    result.weightSeconds = weighing.seconds();
    const auto charge = meter.charge(hierarchy.regionGraph);

    const Stopwatch merging;
    hierarchy.tree = options.shuffleSeed
                         ? mergeHistory(withShuffledWeights(hierarchy.regionGraph, *options.shuffleSeed), voxels,
                                        options, meter, progress)
                         : mergeHistory(hierarchy.regionGraph, voxels, options, meter, progress);
    result.mergeSeconds = merging.seconds();
    progress.end();

    result.warnings = warningsAbout(result, options);
    hierarchy.workingBytes = meter.peak();
    progress.show("Voxels", countText(voxels));
    progress.showTotals(voxels * series.frameCount(), clock.seconds(), meter.peak());
    return result;
}

std::vector<ParcelScores> sweepScores(const Hierarchy& voxels, std::span<const Edge> history,
                                      std::span<const std::size_t> counts, const Progress& progress) {
    std::vector<ParcelScores> scores(counts.size());
    parallelFor(counts.size(), [&, segments = voxels.segmentCount()](std::size_t i) {
        progress.throwIfCancelled();
        scores[i] = scoreParcels(voxels.regionGraph,
                                 cutTable(voxels.sizes, history.first(mergesLeaving(counts[i], segments, history))));
    });
    return scores;
}

} // namespace tarn
