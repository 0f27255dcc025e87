#pragma once

#include "core/hierarchy/region_graph.hpp"
#include "core/volume/buffer.hpp"
#include "core/volume/disjoint_sets.hpp"

namespace tarn {

/// The rule of size merging: an edge joins two segments if either has fewer than `minSize` voxels. It works on arrays
/// by member that the caller owns, and keeps a segment's size at its root.
class SizeMerger {
public:
    SizeMerger(std::span<Label> parents, std::span<std::uint32_t> sizes, std::size_t minSize)
        : sets_(DisjointSets::singletons(parents)), sizes_(sizes), minSize_(minSize) {}

    Label rootOf(Label member) { return sets_.find(member); }
    [[nodiscard]] bool isSmall(Label root) const { return sizes_[root] < minSize_; }
    [[nodiscard]] bool isKept(std::size_t root) const { return sizes_[root] >= std::max<std::size_t>(minSize_, 1); }

    /// Segments only grow, so once this is false it stays so.
    bool shouldJoin(Label a, Label b) {
        const Label first = rootOf(a);
        const Label second = rootOf(b);
        return first != second && std::min(sizes_[first], sizes_[second]) < minSize_;
    }

    /// The two are apart. Their size stops at the largest that it can hold.
    void join(Label a, Label b) {
        const auto [root, other] = std::minmax({rootOf(a), rootOf(b)});
        sets_.join(root, other);
        sizes_[root] += std::min(std::exchange(sizes_[other], 0), UINT32_MAX - sizes_[root]);
    }

    /// Leaves each member's segment in `parents`, or 0 if that stayed small, and returns how many there are.
    std::size_t numberKept() {
        return sets_.numberFromOne([this](std::size_t root) { return isKept(root); });
    }

private:
    DisjointSets sets_;
    std::span<std::uint32_t> sizes_;
    std::size_t minSize_;
};

struct SizeMerge {
    /// Each basin's segment, or 0 if that stayed too small. Segments keep the order of their first basins.
    Buffer<Label> segmentOf;
    /// By segment.
    std::vector<std::uint32_t> sizes;
};

/// Step 3: from the strongest edge down, joins the two segments if either has fewer than `minSize` voxels.
/// `lists` are each strongest first, and are merged as they are read. `sizes` is by basin.
[[nodiscard]] SizeMerge mergeSmallSegments(std::span<const Buffer<Edge>> lists, std::vector<std::uint32_t> sizes,
                                           std::size_t minSize, MemoryMeter& meter, Progress& progress);

} // namespace tarn
