#include "core/volume/resample.hpp"
#include "tests/support/suite.hpp"
#include "tests/support/volumes.hpp"

namespace tarn::test {

class LabelMapTest : public Suite {
    Q_OBJECT

    static LabelMap stripes(Random& random, const Extent& extent, double change) {
        Label label = 0;
        return makeLabels(extent, [&](Index3) { return label = random.chance(change) ? random.between(0, 3) : label; });
    }

private slots:
    void resamplingLabelsMatchesResamplingTheirVolume() {
        const Grid grid{{20, 18, 9}, {1, 1, 2.5}};
        const LabelMap labels = ballAt(grid.extent, {14, 6, 4}, 4, 3).under(ballAt(grid.extent, {1, 12, 1}, 2, 9));
        const Grid target{
            {31, 12, 17}, {0.7, 1.9, 1.3}, {2.13, -3.21, 1.07}, {{{0.6, 0.8, 0}, {-0.8, 0.6, 0}, {0, 0, 1}}}};
        Progress progress;
        const LabelMap expected =
            toLabelMap(resample(toVolume(labels, grid), target, Interpolation::Nearest, progress));
        QVERIFY(!expected.empty());
        QCOMPARE(resample(labels, grid, target), expected);
    }

    void editsLikeADenseArray() {
        const Extent extent(101, 53, 31);
        for (const double change : {0.9, 0.01, 0.00002}) {
            Random random(1);
            const LabelMap map = stripes(random, extent, change);
            const LabelMap region = stripes(random, extent, 0.001);
            Labels painted = dense(map);
            Labels within = painted;
            std::map<Label, std::size_t> counts;
            for (std::size_t i = 0; i < painted.size(); ++i) {
                ++counts[painted[i]];
                QCOMPARE(map.at(i), painted[i]);
                (region.at(i) != 0 ? painted : within)[i] = region.at(i) != 0 ? 7 : 0;
            }
            counts.erase(0);
            QCOMPARE(map.voxelCounts(), counts);
            QCOMPARE(dense(map.painted(region, 7)), painted);
            QCOMPARE(dense(map.within(region)), within);
            QVERIFY(map.painted(map, 0).empty());

            std::vector<LabelMap::Run> runs;
            map.forEachRun([&](const LabelMap::Run& run) { runs.push_back(run); });
            QVERIFY(LabelMap::fromRuns(extent, runs) == map);
        }
    }

    void sharesWhatAnEditLeavesAlone() {
        Random random(2);
        const Extent extent(256, 256, 8);
        const LabelMap before = stripes(random, extent, 0.1);
        const LabelMap after = before.painted(LabelMap::fromBox(extent, {{3, 3, 5}, {9, 9, 6}}, 1), 9);
        QCOMPARE(after.chunksDifferingFrom(before), std::vector<std::size_t>{5});
        QVERIFY(after.bytesBeyond(before) < after.bytesBeyond(LabelMap(extent)) / 7);
        QCOMPARE(after.voxelCounts().at(9), 36U);
    }

    void convertsToTheSmallestType() {
        for (const auto& [label, type] :
             {std::pair{255U, VoxelType::UInt8}, {256U, VoxelType::UInt16}, {65'536U, VoxelType::UInt32}}) {
            const Volume source = rowOf<double>({0, static_cast<double>(label), NAN});
            const Volume result = toVolume(toLabelMap(source), source.grid());
            QCOMPARE(result.type(), type);
            QCOMPARE(valuesOf(result), (std::vector<double>{0, static_cast<double>(label), 0}));
        }
    }

    void refusesValuesThatAreNotLabels() {
        VERIFY_CONTAINS(errorOf([] { std::ignore = toLabelMap(rowOf<float>({0, 1.5F})); }),
                        "voxel (1, 0, 0) holds 1.5");
        VERIFY_CONTAINS(errorOf([] { std::ignore = toLabelMap(rowOf<std::int8_t>({-1})); }), "holds -1");
        VERIFY_CONTAINS(errorOf([] { std::ignore = toLabelMap(rowOf<std::uint64_t>({1ULL << 32U})); }),
                        "not a label volume");
    }
};

TARN_SUITE("label_map", LabelMapTest)

} // namespace tarn::test

#include "label_map_test.moc"
