#include "core/hierarchy/marker_split.hpp"
#include "core/hierarchy/neighbours.hpp"
#include "core/hierarchy/review.hpp"
#include "core/measure/segments.hpp"
#include "tests/support/suite.hpp"
#include "tests/support/volumes.hpp"

namespace tarn::test {

class ProofreadingTest : public Suite {
    Q_OBJECT

    static Hierarchy randomHierarchy(Random& random, const Extent& extent) {
        Progress progress;
        const Volume map = makeVolume<float>({extent}, [&](Index3) { return random.between(0, 999) / 1000.0; });
        return buildHierarchy(Affinities(map, {AffinitySource::Boundaries}, progress), {1, 0, 3, 0}, progress);
    }

    static SegmentTree treeOf(const Hierarchy& hierarchy, const TreeEdits& edits) {
        return {hierarchy.sizes, edits.appliedTo(hierarchy.tree)};
    }

    static std::set<Label> groupOf(const SegmentTree& tree, Label segment, std::size_t level) {
        const auto members = tree.segments(tree.groupAt(segment, level));
        return {members.begin(), members.end()};
    }

private slots:
    void checkedObjectsHoldAtEveryThresholdWhateverElseIsEdited() {
        for (unsigned seed = 0; seed < 60; ++seed) {
            Random random(seed);
            const Hierarchy hierarchy = randomHierarchy(random, {9, 8, 4});
            const auto anySegment = [&] {
                return static_cast<Label>(random.between(1, static_cast<int>(hierarchy.segmentCount())));
            };
            const bool merges = seed % 2 == 0;
            Proofreading work;
            std::map<Label, std::set<Label>> kept;
            for (int step = 0; step < 25; ++step) {
                const SegmentTree tree = treeOf(hierarchy, work.edits);
                const std::size_t level =
                    work.edits.editedLevel(random.between(0, static_cast<int>(hierarchy.tree.size() / 2)));
                const std::array groups{tree.groupAt(anySegment(), level), tree.groupAt(anySegment(), level)};
                const Label head = tree.head(groups[0]);
                QCOMPARE(work.protects(tree, head), kept.contains(head));
                if (kept.erase(head) > 0) {
                    work.release(tree, hierarchy.tree, std::array{head});
                } else if (merges && groups[0] != groups[1] && !work.protects(tree, tree.head(groups[1])) &&
                           random.chance(0.5)) {
                    work.edits.merge(tree, groups);
                } else {
                    kept[head] = groupOf(tree, head, level);
                    work.protect(tree, hierarchy.tree, std::span(groups).first(1));
                }
                const auto edges = work.edits.appliedTo(hierarchy.tree);
                QCOMPARE(spanningForest(edges, hierarchy.segmentCount()).size(), edges.size());
                const SegmentTree after = treeOf(hierarchy, work.edits);
                for (const auto& [object, members] : kept) {
                    QVERIFY(groupOf(after, object, work.edits.editedLevel(0)) == members);
                    QVERIFY(groupOf(after, object, edges.size()) == members);
                }
            }
            for (const auto& [object, members] : kept) {
                work.release(treeOf(hierarchy, work.edits), hierarchy.tree, std::array{object});
            }
            QVERIFY(work.edits.held.empty() && work.checked.empty());
            QVERIFY(merges || work == Proofreading());
        }
    }

    void markersDivideAFragmentAtTheImagesEdgeAndItsLinksGoWithTheParts() {
        const Extent extent(30, 6, 6);
        const Volume segments = makeVolume<Label>({extent}, [](Index3 v) { return 1 + (v[0] + 15) / 20; });
        const Volume image = makeVolume<float>({extent}, [](Index3 v) { return v[0] < 10 ? 0 : 100; });
        const MarkerSplit before{
            std::make_shared<const Hierarchy>(assembleHierarchy(segments, {{1, 2, 0.9F}, {2, 3, 0.8F}})), {}};
        const auto dot = [&](int x, Label label) {
            return LabelMap::fromBox(extent, {{x, 2, 2}, {x + 1, 3, 3}}, label);
        };
        Progress progress;
        const auto split = [&](const LabelMap& markers) {
            return splitByMarkers(before, Labels{1, 2, 3}, markers, image, progress);
        };

        const Hierarchy after = *split(dot(6, 1).under(dot(23, 255))).value().hierarchy;
        QCOMPARE(after.sizes, (std::vector<std::uint32_t>{0, 5 * 36, 5 * 36, 5 * 36, 15 * 36}));
        QVERIFY((after.tree == std::vector<Edge>{{1, 2, 0.9F}, {3, 4, 0.8F}}));

        const MarkerSplit unlinked = split(dot(1, 1).under(dot(28, 255))).value();
        QVERIFY(unlinked.hierarchy == before.hierarchy && unlinked.edits.removed == std::set<std::size_t>{1});
        QVERIFY(!split(dot(6, 1).under(dot(23, 1))));
    }

    void theReviewStartsWithLargeMergesNearTheThreshold() {
        const std::vector<std::uint32_t> sizes{0, 900, 800, 2, 700, 600};
        const SegmentTree tree(sizes, {{1, 2, 0.95F}, {2, 3, 0.5F}, {3, 4, 0.45F}, {4, 5, 0.1F}});
        QCOMPARE(mostDoubtfulMerge(tree, 2, 0, {}), 2U);
        QCOMPARE(mostDoubtfulMerge(tree, 2, 0, {{3, 4}}), 0U);
        QVERIFY(!mostDoubtfulMerge(tree, 4, 3, {{4, 5}}));
    }

    void groupsThatTouchGetDifferentColours() {
        Random random(1);
        const Hierarchy hierarchy = randomHierarchy(random, {30, 30, 12});
        Progress progress;
        const auto pairs = touchingPairs(*arrayOf(hierarchy.segments), progress);
        QCOMPARE(pairs.size(), hierarchy.regionGraph.size());
        const auto heads = treeOf(hierarchy, {}).headsAt(hierarchy.tree.size() / 2);
        Labels groups = labelsUpTo(hierarchy.segmentCount());
        std::erase_if(groups, [&](Label segment) { return heads[segment] != segment; });
        std::vector<std::uint8_t> colours(heads.size());
        colourApart(colours, 14, groups, heads, pairs, progress);
        for (const auto& [a, b] : pairs) {
            QVERIFY(heads[a] == heads[b] || colours[heads[a]] != colours[heads[b]]);
        }
        auto again = colours;
        colourApart(again, 14, groups, heads, pairs, progress);
        QCOMPARE(again, colours);
    }
};

TARN_SUITE("proofreading", ProofreadingTest)

} // namespace tarn::test

#include "proofreading_test.moc"
