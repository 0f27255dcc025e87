#include "core/hierarchy/basins.hpp"

#include "core/hierarchy/links.hpp"
#include "core/volume/disjoint_sets.hpp"
#include "core/volume/face_neighbours.hpp"
#include "core/volume/parallel.hpp"
#include "core/volume/simd.hpp"

#include <bit>

namespace tarn {
namespace {

constexpr std::size_t kLinkBlock = 2048;
constexpr std::size_t kLinkRange = 32 * kLinkBlock;

using EdgeBlock = std::array<std::array<float, kLinkBlock>, 6>;

TARN_VECTORISED void markStrongest(const EdgeBlock& edges, BasinThresholds thresholds, std::span<Links> strongest) {
    std::array<Links, kLinkBlock> marks{};
    for (std::size_t i = 0; i < kLinkBlock; ++i) {
        float best = 0;
        for (const auto& side : edges) {
            best = std::max(best, side[i]);
        }
        const float level = std::min(best, thresholds.high);
        unsigned links = 0;
        for (unsigned side = 0; side < 6; ++side) {
            links |= edges[side][i] >= level ? 1U << side : 0;
        }
        const unsigned alone = best < thresholds.discardBelow ? kDiscarded : 0;
        const unsigned unlessHigh = best > thresholds.low ? links | kOnPlateau : alone; // Until it finds an exit.
        marks[i] = static_cast<Links>(best >= thresholds.high ? links : unlessHigh);
    }
    std::copy_n(marks.begin(), strongest.size(), strongest.begin());
}

/// `strongest` has a slice of padding at each end, so that no neighbour needs a test.
TARN_VECTORISED void chooseLinks(const Links* strongest, std::size_t row, std::size_t slice, std::span<Links> links) {
    const auto from = [strongest](std::size_t stride) { return std::pair(strongest - stride, strongest + stride); };
    const auto [left, right] = from(1);
    const auto [up, down] = from(row);
    const auto [back, front] = from(slice);
    Links* __restrict const out = links.data();
    for (std::size_t i = 0; i < links.size(); ++i) {
        const unsigned returned = (((left[i] & 2U) | (up[i] & 8U) | (back[i] & 32U)) >> 1U) |
                                  (((right[i] & 1U) | (down[i] & 4U) | (front[i] & 16U)) << 1U);
        const unsigned own = strongest[i];
        const unsigned exits = own & kDirections & ~returned;

        out[i] = exits != 0 ? firstOf(exits) : static_cast<Links>(own);
    }
}

/// Joins the voxels of [begin, end) to their linked earlier neighbours from `earliest` on.
void joinLinked(const Extent& extent, std::span<const Links> links, DisjointSets sets, std::size_t begin,
                std::size_t end, std::size_t earliest) {
    const std::array strides{extent.stride(0), extent.stride(1), extent.stride(2)};
    for (std::size_t voxel = begin; voxel < end; ++voxel) {
#pragma GCC unroll 3
        for (unsigned axis = 0; axis < 3; ++axis) {
            if (voxel >= earliest + strides[axis] &&
                (((links[voxel] | (links[voxel - strides[axis]] >> 1U)) >> (2 * axis)) & 1U) != 0) {
                sets.join(static_cast<Position>(voxel), static_cast<Position>(voxel - strides[axis]));
            }
        }
    }
}

} // namespace

Buffer<Links> findLinks(const Affinities& affinities, const BasinThresholds& thresholds, MemoryMeter& meter,
                        const Progress& progress) {
    const Extent& extent = affinities.extent();
    const std::size_t slice = extent[2] > 1 ? extent.stride(2) : extent.stride(1);
    Buffer<Links> strongest(extent.voxelCount() + 2 * slice, &meter);
    parallelRanges(extent.voxelCount(), kLinkRange, [&](std::size_t begin, std::size_t end) {
        progress.throwIfCancelled();
        Buffer<EdgeBlock> edges(1, &meter);
        for (std::size_t first = begin; first < end; first += kLinkBlock) {
            for (std::size_t side = 0; side < 6; ++side) {
                affinities.read(side / 2, first + side % 2 * extent.stride(side / 2), edges[0][side]);
            }
            markStrongest(edges[0], thresholds, {&strongest[slice + first], std::min(kLinkBlock, end - first)});
        }
    });
    Buffer<Links> links(extent.voxelCount(), &meter);
    parallelRanges(links.size(), kLinkRange, [&](std::size_t begin, std::size_t end) {
        chooseLinks(&strongest[slice + begin], extent.stride(1), slice, {&links[begin], end - begin});
        const auto inside = affinities.mask();
        for (std::size_t voxel = begin; voxel < end && !inside.empty(); ++voxel) {
            links[voxel] = inside[voxel] != 0 ? links[voxel] : kDiscarded;
        }
    });
    return links;
}

void dividePlateaus(const Extent& extent, std::span<Links> links, std::span<Position> queue, const Progress& progress) {
    const FaceNeighbours neighbours(extent);
    const auto waysOff = [&](Position voxel) {
        unsigned ways = 0;
        for (unsigned side = 0; const Position next : neighbours(voxel)) {
            ways |= (links[next] & kOnPlateau) == 0 ? 1U << side : 0;
            ++side;
        }
        return links[voxel] & ways & kDirections;
    };
    std::atomic<std::size_t> shore = 0;
    parallelRanges(links.size(), kLinkRange, [&](std::size_t begin, std::size_t end) {
        for (auto voxel = static_cast<Position>(begin); voxel < end; ++voxel) {
            if ((links[voxel] & kOnPlateau) != 0 && waysOff(voxel) != 0) {
                queue[shore++] = voxel; // In any order: a layer's choices do not depend on each other.
            }
        }
    });

    constexpr Links kQueued = kDiscarded; // No voxel on a plateau is discarded.
    std::size_t end = shore;
    for (const Position voxel : queue.first(end)) {
        links[voxel] |= kQueued;
    }
    for (std::size_t begin = 0; begin < end;) {
        progress.throwIfCancelled();
        const auto layer = queue.subspan(begin, end - begin);
        begin = end;
        for (const Position voxel : layer) {
            for (unsigned side = 0; const Position next : neighbours(voxel)) {
                if (((links[voxel] >> side++) & 1U) != 0 && (links[next] & (kOnPlateau | kQueued)) == kOnPlateau) {
                    links[next] |= kQueued;
                    queue[end++] = next;
                }
            }
            links[voxel] = firstOf(waysOff(voxel)) | kOnPlateau | kQueued;
        }
        for (const Position voxel : layer) {
            links[voxel] &= kDirections;
        }
    }
}

std::size_t labelLinked(const Extent& extent, std::span<const Links> links, std::span<Label> labels) {
    // Each thread joins its own slab, and then one joins the slabs.
    DisjointSets sets = DisjointSets::singletons(labels);
    const std::size_t farthest = extent.stride(extent[2] > 1 ? 2 : 1);
    const std::size_t slab = std::max(labels.size() / threadCount() + 1, 4 * farthest);
    parallelRanges(labels.size(), slab,
                   [&](std::size_t begin, std::size_t end) { joinLinked(extent, links, sets, begin, end, begin); });
    for (std::size_t begin = slab; begin < labels.size(); begin += slab) {
        joinLinked(extent, links, sets, begin, std::min(begin + farthest, labels.size()), 0);
    }
    return sets.numberFromOne([&](std::size_t voxel) { return links[voxel] != kDiscarded; });
}

std::size_t findBasins(const Affinities& affinities, const BasinThresholds& thresholds, std::span<Label> labels,
                       MemoryMeter& meter, Progress& progress) {
    const Extent& extent = affinities.extent();
    Buffer<Links> links = findLinks(affinities, thresholds, meter, progress);
    progress.report(1, 3);
    dividePlateaus(extent, links, labels, progress);
    progress.report(2, 3);
    return labelLinked(extent, links, labels);
}

} // namespace tarn
