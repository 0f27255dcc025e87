#include "core/adaptive/marked_pieces.hpp"

#include "core/volume/disjoint_sets.hpp"

namespace tarn::adaptive {

LabelMap markedPieces(const LabelMap& labels, const LabelMap& markers) {
    using Member = DisjointSets::Member;
    const Extent& extent = labels.extent();
    std::vector<LabelMap::Run> runs;
    labels.forEachRowRun(0, extent.voxelCount(), [&](const Index3& first, int length, Label label) {
        runs.push_back({extent.offset(first), extent.offset(first) + length, label});
    });

    std::vector<Member> parents(runs.size());
    DisjointSets pieces = DisjointSets::singletons(parents);
    // Along x too, since a run ends with its chunk.
    for (std::size_t axis = 0; axis < 3; ++axis) {
        const std::size_t stride = extent.stride(axis);
        for (Member run = 0, behind = 0; run < runs.size(); ++run) {
            if (extent.index(runs[run].begin)[axis] == 0) {
                continue;
            }
            while (runs[behind].end + stride <= runs[run].begin) {
                ++behind;
            }
            for (Member other = behind; other < run && runs[other].begin + stride < runs[run].end; ++other) {
                if (runs[other].label == runs[run].label) {
                    pieces.join(run, other);
                }
            }
        }
    }

    std::vector<bool> isMarked(runs.size());
    markers.forEachRun([&](const LabelMap::Run& marker) {
        auto run = std::ranges::upper_bound(runs, marker.begin, {}, &LabelMap::Run::end);
        for (; run != runs.end() && run->begin < marker.end; ++run) {
            isMarked[pieces.find(static_cast<Member>(run - runs.begin()))] = true;
        }
    });
    std::vector<LabelMap::Run> kept;
    for (Member run = 0; run < runs.size(); ++run) {
        if (isMarked[pieces.find(run)]) {
            kept.push_back(runs[run]);
        }
    }
    return LabelMap::fromRuns(extent, kept);
}

} // namespace tarn::adaptive
