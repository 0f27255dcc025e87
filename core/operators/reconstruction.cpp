#include "core/operators/reconstruction.hpp"

#include "core/operators/relief.hpp"
#include "core/volume/disjoint_sets.hpp"
#include "core/volume/error.hpp"
#include "core/volume/label_conversion.hpp"

namespace tarn {
namespace {

/// The image's type if the result's values, which lie on `scale`, fit in it.
VoxelType typeHolding(const ReliefScale& scale, const Volume& image, const Volume& marker) {
    const bool fits = visitType(image.type(), [&]<class T>(T) {
        return std::is_floating_point_v<T> ||
               (scale.whole && scale.range.low >= static_cast<double>(std::numeric_limits<T>::lowest()) &&
                scale.range.high <= static_cast<double>(std::numeric_limits<T>::max()));
    });
    if (fits) {
        return image.type();
    }
    return bytesPerVoxel(image.type()) <= 2 &&
                   (scale.whole ? scale.range.width() < 1 << 23 : marker.type() != VoxelType::Float64)
               ? VoxelType::Float32
               : VoxelType::Float64;
}

template <class Cost, class Function>
Volume costMap(const Relief<Cost>& relief, const Function& function, const Volume& image, VoxelType type,
               const OperatorContext& context) {
    context.progress.begin("Flood");
    const auto forest =
        growForest({image.extent(), context.connectivity}, function, {}, context.meter, context.progress);
    return relief.toVolume(forest.costs, type);
}

/// f_lrec: water at a seed's level spreads over all that is lower.
template <class Cost>
auto localCost(const Relief<Cost>& relief, const Relief<Cost>& levels) {
    return costFunction(
        relief.span(), [&](Position voxel) { return levels[voxel] > relief[voxel] ? levels[voxel] : kInfinite<Cost>; },
        [&](Cost cost, const Arc& arc) { return cost > relief[arc.to] ? cost : kInfinite<Cost>; });
}

/// 0 on the image's border, and beside the blank that many images have around their field of view.
template <class Cost>
Buffer<std::uint16_t> costsToBorder(const Relief<Cost>& relief, const Extent& extent, const OperatorContext& context) {
    Box inside = Box::of(extent);
    for (std::size_t axis = 0; axis < 3; ++axis) {
        inside.lower[axis] += extent[axis] > 1 ? 1 : 0; // The faces of a single slice are no border.
        inside.upper[axis] -= inside.lower[axis];
    }
    constexpr auto kNever = kInfinite<std::uint16_t>;
    const auto throughBlanks = costFunction(
        1, [&](Position voxel) { return inside.contains(extent.index(voxel)) ? kNever : std::uint16_t{0}; },
        [&](std::uint16_t cost, const Arc& arc) { return relief[arc.from] == kInfinite<Cost> ? cost : kNever; });
    return growForest({extent, context.connectivity}, throughBlanks, {}, context.meter, context.progress).costs;
}

/// 1 for each voxel that, as the water rises, joins a pool which then has at least `voxels` voxels.
template <class Cost>
Buffer<std::uint8_t> voxelsOfLargePools(const Relief<Cost>& relief, const Adjacency& adjacency, std::size_t voxels,
                                        const OperatorContext& context) {
    const std::size_t count = adjacency.extent().voxelCount();
    QueueFor<Cost> rising(relief.span(), Ties::Fifo, context.meter);
    for (Position voxel = 0; voxel < count; ++voxel) {
        if (relief[voxel] != kInfinite<Cost>) {
            rising.push(voxel, relief[voxel]);
        }
    }
    Buffer<Position> parents(count, &context.meter);
    Buffer<std::uint32_t> sizes(count, &context.meter);
    Buffer<std::uint8_t> large(count, &context.meter);
    DisjointSets pools = DisjointSets::singletons(parents);
    std::size_t done = 0;
    Position last = 0;
    rising.drain([&](Position voxel) {
        if (done++ % 65'536 == 0) {
            context.progress.report(done, count);
        }
        sizes[voxel] = 1;
        adjacency.forEach(voxel, [&](std::size_t, Position next) {
            if (sizes[pools.find(next)] != 0) {
                pools.join(voxel, next, sizes);
            }
        });
        large[voxel] = sizes[pools.find(voxel)] >= voxels ? 1 : 0;
        last = voxel;
        return true;
    });
    large[last] = 1; // An image with fewer voxels fills to the brim.
    return large;
}

} // namespace

Volume reconstruct(const Volume& image, const Volume& marker, Reconstruction kind, const OperatorContext& context) {
    if (marker.extent() != image.extent() || marker.frameCount() != 1) {
        throw Error("the marker must be a single volume of the image's size");
    }
    context.progress.begin("Prepare");
    ReliefScale scale = ReliefScale::of(image, kind == Reconstruction::Inferior ? Polarity::Domes : Polarity::Basins);
    scale.include(ReliefScale::of(marker));
    const VoxelType type = typeHolding(scale, image, marker);
    return withRelief(image, scale, context.meter, [&]<class Cost>(const Relief<Cost>& relief) {
        const Relief<Cost> levels(marker, scale, context.meter);
        if (kind == Reconstruction::Local) {
            return costMap(relief, localCost(relief, levels), image, type, context);
        }
        const auto handicap = [&](Position voxel) { return std::max(levels[voxel], relief[voxel]); };
        return costMap(relief, relief.peakCost(handicap), image, type, context);
    });
}

Volume withoutZeros(const Volume& marker) {
    const bool hasBlanks = marker.visit([](auto values) {
        return std::ranges::any_of(values, [](auto value) { return std::isnan(static_cast<double>(value)); });
    });
    return hasBlanks ? marker : markerOn(toMask(marker), marker);
}

Volume markerOn(const LabelMap& seeds, const Volume& image, std::optional<double> level) {
    Volume marker(image.grid(), VoxelType::Float64);
    const std::span<double> values = marker.writableVoxels<double>();
    std::ranges::fill(values, NAN);
    seeds.forEachRun([&](const LabelMap::Run& run) {
        for (std::size_t voxel = run.begin; voxel < run.end; ++voxel) {
            values[voxel] = level.value_or(image.valueAt(voxel));
        }
    });
    return marker;
}

Volume suppressExtrema(const Volume& image, double height, Polarity polarity, const OperatorContext& context) {
    if (!std::isfinite(height) || height < 0) {
        throw Error("the height cannot be negative");
    }
    context.progress.begin("Prepare");
    ReliefScale scale = ReliefScale::of(image, polarity);
    scale.whole = scale.whole && height == std::floor(height);
    ReliefScale reached = scale; // Only the deepest basin can rise past the image's range.
    if (polarity == Polarity::Basins) {
        reached.range.high = std::max(scale.range.high, scale.range.low + height);
        scale.range.high += height;
    } else {
        reached.range.low = std::min(scale.range.low, scale.range.high - height);
        scale.range.low -= height;
    }
    return withRelief(image, scale, context.meter, [&]<class Cost>(const Relief<Cost>& relief) {
        const auto handicap = [&](Position voxel) {
            return relief[voxel] == kInfinite<Cost> ? kInfinite<Cost> : static_cast<Cost>(relief[voxel] + height);
        };
        return costMap(relief, relief.peakCost(handicap), image, typeHolding(reached, image, image), context);
    });
}

Volume levelEnclosed(const Volume& image, Polarity polarity, const OperatorContext& context) {
    context.progress.begin("Prepare");
    return withRelief(image, ReliefScale::of(image, polarity), context.meter,
                      [&]<class Cost>(const Relief<Cost>& relief) {
                          const auto toBorder = costsToBorder(relief, image.extent(), context);
                          const auto handicap = [&](Position voxel) {
                              return toBorder[voxel] == 0 ? relief[voxel] : kInfinite<Cost>;
                          };
                          return costMap(relief, relief.peakCost(handicap), image, image.type(), context);
                      });
}

Volume levelSmall(const Volume& image, std::size_t voxels, Polarity polarity, const OperatorContext& context) {
    context.progress.begin("Measure basins");
    return withRelief(
        image, ReliefScale::of(image, polarity), context.meter, [&]<class Cost>(const Relief<Cost>& relief) {
            const auto large = voxelsOfLargePools(relief, {image.extent(), context.connectivity}, voxels, context);
            const auto handicap = [&](Position voxel) { return large[voxel] != 0 ? relief[voxel] : kInfinite<Cost>; };
            return costMap(relief, relief.peakCost(handicap), image, image.type(), context);
        });
}

} // namespace tarn
