#include "core/hierarchy/size_merging.hpp"

#include "core/hierarchy/strongest_first.hpp"

namespace tarn {

SizeMerge mergeSmallSegments(std::span<const Buffer<Edge>> lists, std::vector<std::uint32_t> sizes, std::size_t minSize,
                             MemoryMeter& meter, Progress& progress) {
    SizeMerge merge{Buffer<Label>(sizes.size(), &meter), {0}};
    SizeMerger merger(merge.segmentOf, sizes, minSize);
    const auto joins = [&](const Edge& edge, std::size_t) { return merger.shouldJoin(edge.a, edge.b); };
    std::size_t done = 0;
    takeStrongestFirst(lists.size(), wholeLists<Edge>(lists), joins, [&](const Edge& edge, std::size_t) {
        if (done++ % 65'536 == 0) {
            progress.report(done, sizes.size());
        }
        merger.join(edge.a, edge.b);
    });

    merger.numberKept();
    for (std::size_t root = 0; root < sizes.size(); ++root) {
        if (merger.isKept(root)) {
            merge.sizes.push_back(sizes[root]);
        }
    }
    return merge;
}

} // namespace tarn
