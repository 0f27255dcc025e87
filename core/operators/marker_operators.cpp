#include "core/operators/marker_operators.hpp"

#include "core/filters/gaussian.hpp"
#include "core/filters/gradient.hpp"
#include "core/measure/label_statistics.hpp"
#include "core/operators/relief.hpp"
#include "core/volume/parallel.hpp"

namespace tarn {
namespace {

Buffer<Label> markerLabels(const Seeds& seeds, MemoryMeter& meter) {
    Buffer<Label> labels(seeds.markers.extent().voxelCount(), &meter);
    seeds.markers.read(0, labels);
    return labels;
}

/// Grows the forest, and gives each voxel the label of its root. `costOf` is for the cost map.
template <class Function, class CostOf>
Segmentation segmentByRoots(const Function& function, std::span<const Label> markers, const Seeds& seeds,
                            const Grid& grid, bool wantCosts, const CostOf& costOf, MemoryMeter& meter,
                            Progress& progress) {
    progress.begin("Flood");
    const auto forest = growForest({grid.extent, Connectivity::Faces}, function, {.keepRoots = true}, meter, progress);
    progress.begin("Collect labels");
    Segmentation result;
    result.statistics.queue = forest.queue;
    result.labels = LabelMap::generate(grid.extent, [&](std::size_t first, std::span<Label> labels) {
        for (Label& label : labels) {
            const Label ofRoot = markers[forest.roots[first++]];
            label = ofRoot == seeds.background ? 0 : ofRoot;
        }
    });
    if (wantCosts) {
        const std::span<float> costs = result.costs.emplace(grid, VoxelType::Float32).template writableVoxels<float>();
        std::transform(forest.costs.begin(), forest.costs.end(), costs.begin(), [&](auto cost) {
            return cost == kInfinite<decltype(cost)> ? 0 : static_cast<float>(costOf(cost));
        });
    }
    return result;
}

/// How far each voxel is from the intensities under the markers, in standard deviations of the nearer of the two
/// labels whose means lie on either side of it. NaN outside the domain.
Buffer<float> strangeness(const Volume& image, const LabelMap& domain, const Seeds& seeds, double noise,
                          MemoryMeter& meter) {
    auto classes = measureLabels(seeds.markers, image.grid(), image);
    std::ranges::sort(classes, {}, &LabelStatistics::mean);
    const auto values = image.voxels<float>();
    Buffer<float> distances(values.size(), &meter);
    parallelRanges(values.size(), LabelMap::kChunkVoxels, [&](std::size_t begin, std::size_t end) {
        std::fill_n(&distances[begin], end - begin, NAN);
        domain.forEachRun(begin, end, [&](const LabelMap::Run& run) {
            for (std::size_t voxel = run.begin; voxel < run.end; ++voxel) {
                const auto from = [&](const LabelStatistics& c) {
                    return std::abs(values[voxel] - c.mean) / std::max(c.deviation, noise);
                };
                const auto above = std::ranges::lower_bound(classes.begin(), classes.end() - 1, values[voxel], {},
                                                            &LabelStatistics::mean);
                distances[voxel] =
                    static_cast<float>(std::min(from(*above), from(*(above == classes.begin() ? above : above - 1))));
            }
        });
    });
    return distances;
}

} // namespace

Segmentation floodPeaks(const SegmentationProblem& problem, const Seeds& seeds, bool wantCosts, MemoryMeter& meter,
                        Progress& progress) {
    const SegmentationSettings& settings = problem.settings();
    Volume image = problem.image();
    if (settings.smoothingMillimetres > 0 || settings.takeGradient) {
        image = gaussianBlur(image, settings.smoothingMillimetres, progress);
        image = settings.takeGradient ? inWholeSteps(gradientMagnitude(image)) : image;
    }
    const MemoryMeter::Charge charge(&meter, image.bytesBeyond(problem.image()));
    const auto markers = markerLabels(seeds, meter);
    const ReliefScale scale = ReliefScale::of(image);
    return withRelief(image, scale, meter, [&]<class Cost>(Relief<Cost> relief) {
        relief.restrictTo(problem.domain());
        const auto handicap = [&](Position voxel) {
            if (markers[voxel] == 0) {
                return kInfinite<Cost>;
            }
            return settings.imposeMarkers ? relief.floor() : Relief<Cost>::justAbove(relief[voxel]);
        };
        const auto costOf = [&](Cost cost) {
            const double value = std::max(relief.valueOf(cost), scale.range.low);
            return settings.takeGradient ? gradientOfStep(value) : value;
        };
        return segmentByRoots(relief.peakCost(handicap), markers, seeds, image.grid(), wantCosts, costOf, meter,
                              progress);
    });
}

Segmentation connectFuzzily(const SegmentationProblem& problem, const Seeds& seeds, bool wantCosts, MemoryMeter& meter,
                            Progress& progress) {
    // The affinity is exp(-d² / 2). Only its order matters, so the cost is d, which does not underflow.
    using Cost = std::uint16_t;
    constexpr float kLevelsPerDeviation = 64;
    constexpr Cost kWeakest = kInfinite<Cost> - 1;

    const Volume image = gaussianBlur(problem.image(), problem.settings().smoothingMillimetres, progress);
    const MemoryMeter::Charge charge(&meter, image.bytes().size());
    const auto noise = static_cast<float>(2 * medianStep(image));
    const auto distances = strangeness(image, problem.domain(), seeds, noise, meter);
    const auto markers = markerLabels(seeds, meter);
    const auto extend = [&, values = image.voxels<float>()](Cost cost, const Arc& arc) {
        if (std::isnan(distances[arc.to])) {
            return kInfinite<Cost>;
        }
        const float step = (values[arc.from] - values[arc.to]) / noise;
        const float foreign = std::max(distances[arc.from], distances[arc.to]);
        return std::max(cost, static_cast<Cost>(std::min<float>(
                                  kWeakest, kLevelsPerDeviation * std::sqrt(step * step + foreign * foreign))));
    };
    const auto handicap = [&](Position voxel) { return markers[voxel] != 0 ? Cost{0} : kInfinite<Cost>; };
    const auto costOf = [](Cost cost) { return 1 - std::exp(-std::pow(cost / kLevelsPerDeviation, 2) / 2); };
    return segmentByRoots(costFunction<false>(kWeakest, handicap, extend), markers, seeds, image.grid(), wantCosts,
                          costOf, meter, progress);
}

} // namespace tarn
