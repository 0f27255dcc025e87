#include "core/operators/distance.hpp"

#include "core/components/components.hpp"
#include "core/ift/image_foresting.hpp"
#include "core/operators/exact_distance.hpp"
#include "core/volume/error.hpp"
#include "core/volume/label_conversion.hpp"
#include "core/volume/parallel.hpp"

namespace tarn {
namespace {

constexpr double kChamferUnit = 5;

double squaredMillimetres(const Index3& step, const Grid& grid) {
    const Vec3 way = scaled(centreOf(step), grid.spacing);
    return dot(way, way);
}

/// `onSite` on the labelled voxels, and `elsewhere` on the others.
template <class T>
void markSites(const LabelMap& sites, std::span<T> marks, T onSite, T elsewhere) {
    if (sites.empty()) {
        throw Error("every voxel is 0, so there is nothing to measure a distance to");
    }
    parallelRanges(marks.size(), LabelMap::kChunkVoxels, [&](std::size_t begin, std::size_t end) {
        std::fill_n(&marks[begin], end - begin, elsewhere);
        sites.forEachRun(
            begin, end, [&](const LabelMap::Run& run) { std::fill_n(&marks[run.begin], run.end - run.begin, onSite); });
    });
}

Buffer<std::uint8_t> siteFlags(const LabelMap& sites, MemoryMeter& meter) {
    Buffer<std::uint8_t> flags(sites.extent().voxelCount(), &meter);
    markSites<std::uint8_t>(sites, flags, 1, 0);
    return flags;
}

template <class Cost>
auto freeOnSites(std::span<const std::uint8_t> isSite) {
    return [isSite](Position voxel) { return isSite[voxel] != 0 ? Cost{0} : kInfinite<Cost>; };
}

OptimumForest<std::uint64_t> chamferForest(const LabelMap& sites, const Grid& grid, bool keepRoots,
                                           const OperatorContext& context) {
    constexpr double kLongestStep = 1 << 20;
    const Adjacency adjacency(grid.extent, Connectivity::Corners);
    std::vector<std::uint64_t> weights{};
    std::uint64_t span = 0;
    for (const Index3& step : adjacency.steps()) {
        const double weight = kChamferUnit * std::sqrt(squaredMillimetres(step, grid)) / grid.finestSpacing();
        if (weight > kLongestStep) {
            throw Error("its voxels are too far from cubic for a chamfer distance");
        }
        span = std::max(span, weights.emplace_back(std::llround(weight)));
    }
    const auto flags = siteFlags(sites, context.meter);
    const auto function = costFunction(span, freeOnSites<std::uint64_t>(flags),
                                       [&](std::uint64_t cost, const Arc& arc) { return cost + weights[arc.step]; });
    return growForest(adjacency, function, {.keepRoots = keepRoots}, context.meter, context.progress);
}

/// f_euc: a path costs the squared distance between its ends, in multiples of `unit`.
template <class Cost>
Buffer<Position> euclideanRoots(std::span<const std::uint8_t> isSite, std::span<const std::uint8_t> domain,
                                const Grid& grid, double unit, std::size_t span, const OperatorContext& context) {
    const auto extend = [&, scale = 1 / unit](Cost, const Arc& arc) {
        if (!domain.empty() && domain[arc.to] == 0) {
            return kInfinite<Cost>;
        }
        const double square = scale * squaredMillimetres(grid.extent.index(arc.to) - grid.extent.index(arc.root), grid);
        return static_cast<Cost>(std::is_integral_v<Cost> ? square + 0.5 : square);
    };
    return growForest({grid.extent, Connectivity::Corners},
                      costFunction<false>(span, freeOnSites<Cost>(isSite), extend), {.keepRoots = true}, context.meter,
                      context.progress)
        .roots;
}

} // namespace

Buffer<Position> propagateNearest(std::span<const std::uint8_t> isSite, std::span<const std::uint8_t> domain,
                                  const Grid& grid, const OperatorContext& context) {
    // Sixteenths of the finest spacing's square are exact on a cubic grid, and close enough on any other.
    const double unit = grid.finestSpacing() * grid.finestSpacing() / 16;
    const Index3 corner = Box::of(grid.extent).upper - Index3{1, 1, 1};
    const double longest = std::sqrt(squaredMillimetres(corner, grid) / unit);
    const double step = std::sqrt(squaredMillimetres(grid.extent.clamp({1, 1, 1}), grid) / unit);
    const double span = step * (2 * longest + step) + 2;
    return longest < 65'000 && span < 1 << 22
               ? euclideanRoots<std::uint32_t>(isSite, domain, grid, unit, static_cast<std::size_t>(span), context)
               : euclideanRoots<double>(isSite, domain, grid, unit, 0, context);
}

Volume distanceTo(const LabelMap& sites, const Grid& grid, Metric metric, const OperatorContext& context) {
    context.progress.begin("Distances");
    Volume result(grid, VoxelType::Float32);
    const std::span<float> distances = result.writableVoxels<float>();
    const auto fill = [&](const auto& distanceAt) {
        parallelRanges(distances.size(), LabelMap::kChunkVoxels, [&](std::size_t begin, std::size_t end) {
            for (std::size_t voxel = begin; voxel < end; ++voxel) {
                distances[voxel] = static_cast<float>(distanceAt(voxel));
            }
        });
    };
    if (metric == Metric::Exact) {
        markSites<float>(sites, distances, 0, kInfinite<float>);
        squaredDistances(distances, {}, grid, context.progress);
        fill([&](std::size_t voxel) { return std::sqrt(distances[voxel]); });
    } else if (metric == Metric::Propagated) {
        const auto roots = propagateNearest(siteFlags(sites, context.meter), {}, grid, context);
        fill([&](std::size_t voxel) {
            return std::sqrt(squaredMillimetres(grid.extent.index(voxel) - grid.extent.index(roots[voxel]), grid));
        });
    } else {
        const auto forest = chamferForest(sites, grid, false, context);
        fill([&, unit = grid.finestSpacing() / kChamferUnit](std::size_t voxel) {
            return unit * static_cast<double>(forest.costs[voxel]);
        });
    }
    return result;
}

LabelMap influenceZones(const LabelMap& sites, const Grid& grid, Metric metric, const OperatorContext& context) {
    context.progress.begin("Zones");
    Buffer<Label> labels(grid.extent.voxelCount(), &context.meter);
    sites.read(0, labels);
    Buffer<Position> roots;
    if (metric == Metric::Exact) {
        Buffer<float> squares(labels.size(), &context.meter);
        markSites<float>(sites, squares, 0, kInfinite<float>);
        squaredDistances(squares, labels, grid, context.progress);
    } else {
        roots = metric == Metric::Chamfer ? chamferForest(sites, grid, true, context).roots
                                          : propagateNearest(siteFlags(sites, context.meter), {}, grid, context);
    }
    return LabelMap::generate(grid.extent, [&](std::size_t first, std::span<Label> zones) {
        for (std::size_t i = 0; i < zones.size(); ++i) {
            zones[i] = labels[roots.empty() ? first + i : roots[first + i]];
        }
    });
}

LabelMap separateSites(const LabelMap& labels, const Grid& grid, Progress& progress) {
    return labels.voxelCounts().size() != 1
               ? labels
               : toLabelMap(
                     labelComponents(toVolume(labels, grid), {.connectivity = Connectivity::Corners}, progress).labels);
}

LabelMap bordersOfZones(const LabelMap& zones) {
    Buffer<Label> labels(zones.extent().voxelCount());
    zones.read(0, labels);
    const FaceNeighbours neighbours(zones.extent());
    return LabelMap::generate(zones.extent(), [&](std::size_t first, std::span<Label> borders) {
        for (auto voxel = static_cast<Position>(first); Label & border : borders) {
            border = std::ranges::any_of(neighbours(voxel), [&](Position next) { return labels[next] > labels[voxel]; })
                         ? 1
                         : 0;
            ++voxel;
        }
    });
}

} // namespace tarn
