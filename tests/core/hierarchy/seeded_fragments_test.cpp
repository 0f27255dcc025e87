#include "core/hierarchy/hierarchy.hpp"
#include "core/ift/image_foresting.hpp"
#include "tests/support/suite.hpp"
#include "tests/support/volumes.hpp"

namespace tarn::test {

class SeededFragmentsTest : public Suite {
    Q_OBJECT

    static constexpr HierarchyOptions kSeeded{.fragments = Fragments::Seeded};

    static Hierarchy build(const Volume& values, AffinitySource source) {
        Progress progress;
        return buildHierarchy(Affinities(values, {source}, progress), kSeeded, progress);
    }

    /// The cost of the best path from a seed to each voxel, by the IFT, along the edges that `allows` accepts.
    template <class Allows>
    static std::vector<float> pathCosts(const Affinities& slopes, const std::vector<Position>& seeds,
                                        const Allows& allows) {
        const Adjacency faces(slopes.extent(), Connectivity::Faces);
        const auto cost = costFunction(
            0, [&](Position voxel) { return std::ranges::binary_search(seeds, voxel) ? 0 : INFINITY; },
            [&](float before, const Arc& arc) {
                const Index3 step = faces.steps()[arc.step];
                float affinity = 0;
                slopes.read(std::abs(step[1] + 2 * step[2]), std::max(arc.from, arc.to), {&affinity, 1});
                return allows(arc) ? std::max(before, 1 - affinity) : INFINITY;
            });
        MemoryMeter meter;
        Progress progress;
        const auto forest = growForest(faces, cost, {}, meter, progress);
        return {forest.costs.begin(), forest.costs.end()};
    }

private slots:
    void theyAreAForestOfOptimumPathsFromTheSeeds() {
        for (unsigned seed = 0; seed < 20; ++seed) {
            Random random(seed);
            const int levels = seed % 2 == 0 ? 2 : 1000;
            const Volume map = makeVolume<float>({{20, random.between(1, 15), random.between(1, 9)}},
                                                 [&](Index3) { return 0.5 * random.between(0, levels) / levels; });
            Progress progress;
            MemoryMeter meter;
            const Affinities affinities(map, {AffinitySource::Boundaries}, progress);
            const SeededRelief relief(affinities, {}, meter, progress);
            const Affinities slopes = relief.slopes(affinities, Box::of(map.extent()));
            const auto seeds = relief.seeds(Box::of(map.extent()));
            const Hierarchy found = build(map, AffinitySource::Boundaries);
            const auto labels = found.segments.voxels<Label>();
            QVERIFY(found.segmentCount() > 1 && found.segmentCount() <= seeds.size());
            QCOMPARE(pathCosts(slopes, seeds, [&](const Arc& arc) { return labels[arc.from] == labels[arc.to]; }),
                     pathCosts(slopes, seeds, [](const Arc&) { return true; }));
        }
    }

    void aHoleInAWallDoesNotJoinTwoCells() {
        const Volume map = makeVolume<float>({{23, 11, 11}}, [](Index3 v) {
            const bool isHole = std::abs(v[1] - 5) <= 1 && std::abs(v[2] - 5) <= 1;
            return (v[0] == 11 && !isHole) || std::min({v[0], v[1], v[2], 22 - v[0], 10 - v[1], 10 - v[2]}) == 0;
        });
        const LabelMap labels = toLabelMap(build(map, AffinitySource::Boundaries).segments);
        QCOMPARE(labels.voxelCounts().size(), 2U);
        QCOMPARE((Labels{labels.at({9, 5, 5}), labels.at({13, 5, 5})}), (Labels{1, 2}));
        QCOMPARE(labels.labelledVoxels(), map.extent().voxelCount());
    }

    void affinitiesThatAreLowOnlyBetweenCellsGiveTheirBorderExactly() {
        const Extent extent(24, 10, 10);
        Volume affinities({extent}, VoxelType::Float32, 3);
        std::ranges::fill(affinities.writableVoxels<float>(), 1);
        Box{{9, 0, 0}, {10, 10, 10}}.forEach([&](const Index3& v) {
            affinities.writableVoxels<float>()[2 * extent.voxelCount() + extent.offset(v)] = 0;
        });
        QCOMPARE(valuesOf(build(affinities, AffinitySource::Affinities).segments),
                 valuesOf(makeVolume<Label>({extent}, [](Index3 v) { return v[0] < 9 ? 1 : 2; })));
    }

    void theNanVoxelsOfAScanStayUnlabelled() {
        const Volume scan = makeVolume<float>({{12, 8, 8}}, [](Index3 v) { return v[0] == 0 ? NAN : 5; });
        const LabelMap labels = toLabelMap(build(scan, AffinitySource::Intensity).segments);
        QCOMPARE(labels.at({0, 4, 4}), 0U);
        QCOMPARE(labels.labelledVoxels(), 11U * 8 * 8);
    }
};

TARN_SUITE("seeded_fragments", SeededFragmentsTest)

} // namespace tarn::test

#include "seeded_fragments_test.moc"
