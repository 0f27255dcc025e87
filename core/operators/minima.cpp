#include "core/operators/minima.hpp"

#include "core/filters/gradient.hpp"
#include "core/operators/reconstruction.hpp"
#include "core/operators/relief.hpp"
#include "core/volume/parallel.hpp"
#include "core/volume/simd.hpp"

namespace tarn {
namespace {

/// Calls `compare(first voxel, first neighbour, length)` for each row and each step, with the stretch of the row that
/// has a neighbour there.
template <class Compare>
void forEachRowPair(const Adjacency& adjacency, const Compare& compare) {
    const Extent& extent = adjacency.extent();
    parallelRanges(extent.rowCount(), 256, [&](std::size_t begin, std::size_t end) {
        for (std::size_t row = begin; row < end; ++row) {
            const Index3 start = extent.index(row * extent[0]);
            for (const Index3& step : adjacency.steps()) {
                if (const Index3 first{std::max(0, -step[0]), start[1], start[2]}; extent.contains(first + step)) {
                    compare(extent.offset(first), extent.offset(first + step), extent[0] - std::abs(step[0]));
                }
            }
        }
    });
}

/// Sets `marks[i]` where `holds(i)`. The last vector overlaps the one before it, since a row is too short for its
/// remainder to be done a voxel at a time.
template <class Holds>
TARN_VECTORISED void markWhere(std::uint8_t* __restrict marks, std::size_t count, Holds holds) {
    constexpr std::size_t kLanes = 32;
    for (std::size_t i = 0; i < count && count < kLanes; ++i) {
        marks[i] |= static_cast<std::uint8_t>(holds(i));
    }
    for (std::size_t next = 0; next < count && count >= kLanes; next += kLanes) {
        const std::size_t first = std::min(next, count - kLanes);
        for (std::size_t lane = 0; lane < kLanes; ++lane) {
            marks[first + lane] |= static_cast<std::uint8_t>(holds(first + lane));
        }
    }
}

/// Marks the voxels that have a lower neighbour, and those that are level with one of these.
template <class T>
void markSlopes(const T* heights, Polarity polarity, const Adjacency& adjacency, std::uint8_t* onSlope,
                std::uint8_t* besideSlope) {
    forEachRowPair(adjacency, [&](std::size_t own, std::size_t other, std::size_t count) {
        const bool upright = polarity == Polarity::Basins;
        markWhere(onSlope + own, count,
                  [upper = heights + (upright ? own : other),
                   lower = heights + (upright ? other : own)](std::size_t i) { return upper[i] > lower[i]; });
    });
    forEachRowPair(adjacency, [&](std::size_t own, std::size_t other, std::size_t count) {
        markWhere(besideSlope + own, count,
                  [here = heights + own, there = heights + other, slope = onSlope + other](std::size_t i) {
                      return static_cast<unsigned>(here[i] == there[i]) & slope[i];
                  });
    });
}

/// f_ini, on the only voxels where it is in doubt: those with no lower neighbour. All that matters of a path into
/// their plateau is whether it comes from lower ground, so two costs are enough. It turns `onSlope` into the result.
void markRoots(const Adjacency& adjacency, Ties ties, std::span<std::uint8_t> onSlope, const std::uint8_t* besideSlope,
               const OperatorContext& context) {
    using Verdict = std::uint8_t;
    constexpr Verdict kMinimum = 1;
    // Under Fifo ties no path can take a voxel of a minimum from itself, so those need not be queued.
    const bool everyVoxel = ties == Ties::Fifo;
    const auto function = costFunction(
        kMinimum,
        [slope = onSlope.data(), besideSlope, undecided = everyVoxel ? kInfinite<Verdict> : kMinimum](Position voxel) {
            return static_cast<Verdict>(slope[voxel] * kInfinite<Verdict> |
                                        (1 - besideSlope[voxel]) * undecided); // Branches would be guessed wrongly.
        },
        [slope = onSlope.data()](Verdict verdict, const Arc& arc) {
            return static_cast<Verdict>(slope[arc.to] * kInfinite<Verdict> | verdict);
        });
    const auto forest =
        growForest(adjacency, function, {.ties = ties, .keepRoots = !everyVoxel}, context.meter, context.progress);
    std::transform(
        onSlope.begin(), onSlope.end(), forest.costs.begin(), onSlope.begin(),
        [](std::uint8_t slope, Verdict verdict) { return static_cast<std::uint8_t>(~slope & verdict & kMinimum); });
    for (Position voxel = 0; voxel < forest.roots.size(); ++voxel) {
        onSlope[voxel] = forest.roots[voxel] == voxel ? onSlope[voxel] : 0;
    }
}

} // namespace

Volume regionalMinima(const Volume& image, Ties ties, Polarity polarity, const OperatorContext& context) {
    context.progress.begin("Minima");
    const Adjacency adjacency(image.extent(), context.connectivity);
    Volume result(image.grid(), VoxelType::UInt8);
    const auto onSlope = result.writableVoxels<std::uint8_t>();
    Buffer<std::uint8_t> besideSlope(onSlope.size(), &context.meter);
    image.visit([&]<class T>(std::span<const T> voxels) {
        if constexpr (std::is_integral_v<T>) {
            markSlopes(voxels.data(), polarity, adjacency, onSlope.data(), besideSlope.data());
        } else {
            const Relief<double> relief(image, {.range = {}, .polarity = polarity}, context.meter);
            std::ranges::transform(voxels, onSlope.begin(), [](T value) { return !isFinite(value); });
            markSlopes(relief.heights().data(), Polarity::Basins, adjacency, onSlope.data(), besideSlope.data());
        }
    });
    markRoots(adjacency, ties, onSlope, besideSlope.data(), context);
    return result;
}

Components watershedFromMinima(const Volume& image, const OperatorContext& context) {
    Components basins = labelComponents(regionalMinima(image, Ties::Fifo, Polarity::Basins, context),
                                        {.connectivity = context.connectivity}, context.progress);
    const auto labels = basins.labels.writableVoxels<Label>();
    return withRelief(image, ReliefScale::of(image), context.meter, [&]<class Cost>(const Relief<Cost>& relief) {
        context.progress.begin("Flood");
        const auto handicap = [&](Position voxel) { return labels[voxel] != 0 ? relief[voxel] : kInfinite<Cost>; };
        const auto forest = growForest({image.extent(), context.connectivity}, relief.peakCost(handicap),
                                       {.keepRoots = true}, context.meter, context.progress);
        std::transform(forest.roots.begin(), forest.roots.end(), labels.begin(),
                       [&](Position root) { return labels[root]; });
        return basins;
    });
}

Volume reliefForWatershed(const Volume& image, bool gradient, double depth, const OperatorContext& context) {
    Volume relief = gradient ? smoothGradient(image, context.progress) : image;
    if (depth > 0) {
        relief = suppressExtrema(relief, depth, Polarity::Basins, context);
    }
    return gradient ? inWholeSteps(std::move(relief)) : relief;
}

} // namespace tarn
