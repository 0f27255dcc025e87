#include "core/ift/marker_segmentation.hpp"

#include "core/ift/brick_watershed.hpp"
#include "core/ift/flood_figures.hpp"
#include "core/volume/error.hpp"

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

} // namespace

Segmentation segmentFromMarkers(const Volume& image, const LabelMap& markers, const SegmentationOptions& options,
                                Progress& progress) {
    const Extent& extent = image.extent();
    if (markers.extent() != extent || (options.mask && options.mask->extent() != extent) || image.frameCount() != 1) {
        throw Error("the image, the markers and the mask must be single volumes of the same size");
    }
    const Stopwatch clock;
    progress.begin("Prepare");
    MemoryMeter meter;
    const LabelMap domain = graphDomain(image, options.mask);
    const Seeds seeds(markers, domain, options.background);
    const auto seedCharge = meter.charge(seeds.runs);
    const MemoryMeter::Charge domainCharge(&meter, domain.bytesBeyond(options.mask.value_or(LabelMap())));
    const ArcWeights weights(image, domain);

    Segmentation result;
    result.warnings = seeds.warnings;
    std::span<Level> levels;
    if (options.wantCosts) {
        levels = result.costs.emplace(image.grid(), voxelTypeOf<Level>()).writableVoxels<Level>();
    }

    progress.begin("Flood");
    FloodResult flood = floodWithBricks({domain, seeds, weights, levels, meter, progress});
    result.labels = std::move(flood.labels);
    if (!weights.isExact()) {
        result.warnings.emplace_back("The values are not whole numbers that span at most 65,535, so their differences "
                                     "were quantised to 16 bits, accurate to 0.05%.");
        if (result.costs) {
            const MemoryMeter::Charge levelCharge(&meter, levels.size_bytes());
            result.costs = costsInImageUnits(*result.costs, weights);
        }
    }
    progress.end();

    result.statistics = {clock.seconds(), flood.queue, meter.peak()};
    showFloodFigures(progress, {domain.labelledVoxels(), result.statistics.seconds, flood.queue.peakEntries,
                                flood.queue.peakBricks, meter.peak(), extent, flood.queue.brickFill});
    return result;
}

} // namespace tarn
