#include "core/hierarchy/size_merging.hpp"

#include "core/volume/disjoint_sets.hpp"

#include <queue>

namespace tarn {

SizeMerge mergeSmallSegments(std::span<const Buffer<Edge>> lists, std::vector<std::uint32_t> sizes, std::size_t minSize,
                             MemoryMeter& meter, Progress& progress) {
    struct Cursor {
        Edge edge;
        std::span<const Edge> rest;

        bool operator<(const Cursor& other) const { return isStronger(other.edge, edge); }
    };
    SizeMerge merge{Buffer<Label>(sizes.size(), &meter), {0}};
    DisjointSets sets = DisjointSets::singletons(merge.segmentOf);
    const auto joins = [&](const Edge& edge) {
        const Label a = sets.find(edge.a);
        const Label b = sets.find(edge.b);
        return a != b && std::min(sizes[a], sizes[b]) < minSize;
    };
    std::priority_queue<Cursor> cursors;
    // Segments only grow, so an edge that would not join now never will. Most are dropped here, and skip the heap.
    const auto advance = [&](std::span<const Edge> list) {
        if (const auto next = std::find_if(list.begin(), list.end(), joins); next != list.end()) {
            cursors.push({*next, {next + 1, list.end()}});
        }
    };
    std::for_each(lists.begin(), lists.end(), advance);
    for (std::size_t done = 0; !cursors.empty(); ++done) {
        if (done % 65'536 == 0) {
            progress.report(done, sizes.size());
        }
        const auto [edge, rest] = cursors.top();
        cursors.pop();
        if (joins(edge)) {
            const auto [root, other] = std::minmax({sets.find(edge.a), sets.find(edge.b)});
            sets.join(root, other);
            sizes[root] += std::exchange(sizes[other], 0);
        }
        advance(rest);
    }
    const auto isKept = [&](std::size_t root) { return sizes[root] >= std::max<std::size_t>(minSize, 1); };
    sets.numberFromOne(isKept);
    for (std::size_t root = 0; root < sizes.size(); ++root) {
        if (isKept(root)) {
            merge.sizes.push_back(sizes[root]);
        }
    }
    return merge;
}

} // namespace tarn
