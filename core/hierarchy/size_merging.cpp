#include "core/hierarchy/size_merging.hpp"

#include "core/hierarchy/strongest_first.hpp"
#include "core/volume/disjoint_sets.hpp"

namespace tarn {

SizeMerge mergeSmallSegments(std::span<const Buffer<Edge>> lists, std::vector<std::uint32_t> sizes, std::size_t minSize,
                             MemoryMeter& meter, Progress& progress) {
    SizeMerge merge{Buffer<Label>(sizes.size(), &meter), {0}};
    DisjointSets sets = DisjointSets::singletons(merge.segmentOf);
    const auto joins = [&](const Edge& edge, std::size_t) { // Segments only grow, so once this is false it stays so.
        const Label a = sets.find(edge.a);
        const Label b = sets.find(edge.b);
        return a != b && std::min(sizes[a], sizes[b]) < minSize;
    };
    std::size_t done = 0;
    takeStrongestFirst(lists.size(), wholeLists<Edge>(lists), joins, [&](const Edge& edge, std::size_t) {
        if (done++ % 65'536 == 0) {
            progress.report(done, sizes.size());
        }
        sets.join(edge.a, edge.b, sizes);
    });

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
