#include "core/operators/minima.hpp"

#include "core/filters/gaussian.hpp"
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

template <class Cost>
TARN_VECTORISED void markAbove(const Cost* own, const Cost* other, std::size_t count, std::uint8_t* __restrict marks) {
    for (std::size_t i = 0; i < count; ++i) {
        marks[i] |= static_cast<std::uint8_t>(own[i] > other[i]);
    }
}

template <class Cost>
TARN_VECTORISED void markLevelWith(const Cost* own, const Cost* other, const std::uint8_t* otherMarks,
                                   std::size_t count, std::uint8_t* __restrict marks) {
    for (std::size_t i = 0; i < count; ++i) {
        marks[i] |= static_cast<std::uint8_t>(static_cast<unsigned>(own[i] == other[i]) & otherMarks[i]);
    }
}

/// f_ini, on the only voxels where it is in doubt: those with no lower neighbour. All that matters of a path into
/// their plateau is whether it comes from lower ground, so two costs are enough.
template <class Cost>
Volume minimaOf(const Relief<Cost>& relief, const Grid& grid, Ties ties, const OperatorContext& context) {
    using Verdict = std::uint8_t;
    constexpr Verdict kDrains = 0;
    constexpr Verdict kMinimum = 1;
    const Adjacency adjacency(grid.extent, context.connectivity);
    const Cost* const heights = relief.heights().data();
    Buffer<std::uint8_t> onSlope(grid.extent.voxelCount(), &context.meter);
    std::transform(heights, heights + onSlope.size(), onSlope.begin(),
                   [](Cost height) { return height == kInfinite<Cost>; });
    Buffer<std::uint8_t> besideSlope(onSlope.size(), &context.meter);
    forEachRowPair(adjacency, [&](std::size_t own, std::size_t other, std::size_t count) {
        markAbove(heights + own, heights + other, count, &onSlope[own]);
    });
    forEachRowPair(adjacency, [&](std::size_t own, std::size_t other, std::size_t count) {
        markLevelWith(heights + own, heights + other, &onSlope[other], count, &besideSlope[own]);
    });

    // Under Fifo ties no path can take a voxel of a minimum from itself, so those need not be queued.
    const bool everyVoxel = ties == Ties::Fifo;
    const Verdict undecided = everyVoxel ? kInfinite<Verdict> : kMinimum;
    const auto function = costFunction(
        kMinimum,
        [slope = onSlope.data(), beside = besideSlope.data(), undecided](Position voxel) {
            const Verdict ofPlateau = beside[voxel] != 0 ? kDrains : undecided;
            return slope[voxel] != 0 ? kInfinite<Verdict> : ofPlateau;
        },
        [&](Verdict verdict, const Arc& arc) { return onSlope[arc.to] == 0 ? verdict : kInfinite<Verdict>; });
    const auto forest =
        growForest(adjacency, function, {.ties = ties, .keepRoots = !everyVoxel}, context.meter, context.progress);

    Volume result(grid, VoxelType::UInt8);
    const auto marks = result.writableVoxels<std::uint8_t>();
    std::transform(onSlope.begin(), onSlope.end(), forest.costs.begin(), marks.begin(),
                   [](std::uint8_t slope, Verdict verdict) { return std::min<Verdict>(1 - slope, verdict); });
    for (Position voxel = 0; voxel < forest.roots.size(); ++voxel) {
        marks[voxel] = forest.roots[voxel] == voxel ? marks[voxel] : 0;
    }
    return result;
}

} // namespace

Volume regionalMinima(const Volume& image, Ties ties, Polarity polarity, const OperatorContext& context) {
    context.progress.begin("Minima");
    return withRelief(image, ReliefScale::of(image, polarity), context.meter,
                      [&](const auto& relief) { return minimaOf(relief, image.grid(), ties, context); });
}

Components watershedFromMinima(const Volume& image, const OperatorContext& context) {
    context.progress.begin("Minima");
    return withRelief(image, ReliefScale::of(image), context.meter, [&]<class Cost>(const Relief<Cost>& relief) {
        Components basins = labelComponents(minimaOf(relief, image.grid(), Ties::Fifo, context),
                                            {.connectivity = context.connectivity}, context.progress);
        const auto labels = basins.labels.template writableVoxels<Label>();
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
