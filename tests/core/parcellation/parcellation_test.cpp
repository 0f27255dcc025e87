#include "core/components/components.hpp"
#include "core/measure/segments.hpp"
#include "core/parcellation/merge_orders.hpp"
#include "core/parcellation/parcellation.hpp"
#include "tests/support/suite.hpp"
#include "tests/support/volumes.hpp"

namespace tarn::test {

class ParcellationTest : public Suite {
    Q_OBJECT

    Progress progress_;

    /// The paper's Algorithm 2, from the edges again at every step. Returns each node's lowest fellow after each merge.
    static std::vector<Labels> plainContraction(const std::vector<Edge>& edges, Label count) {
        std::vector<Labels> steps;
        Labels parcel(count + 1);
        std::iota(parcel.begin(), parcel.end(), 0);
        for (;;) {
            std::map<std::pair<Label, Label>, std::pair<double, int>> links;
            for (const Edge& edge : edges) {
                for (const auto& ends : {std::pair(parcel[edge.a], parcel[edge.b]), {parcel[edge.b], parcel[edge.a]}}) {
                    links[ends] = {links[ends].first + edge.affinity, links[ends].second + 1};
                }
            }
            std::erase_if(links, [](const auto& link) { return link.first.first == link.first.second; });
            if (links.empty()) {
                return steps;
            }
            const auto [a, b] = std::ranges::min_element(links, {}, [&](const auto& link) {
                                    return std::pair(std::ranges::count(parcel, link.first.first),
                                                     -link.second.first / link.second.second);
                                })->first;
            std::ranges::replace(parcel, std::max(a, b), std::min(a, b));
            steps.push_back(parcel);
        }
    }

    /// Two halves along x that follow a signal each, with noise.
    static Volume twoRegions(const Extent& extent, std::size_t frames) {
        Random random(1);
        Volume series({extent}, VoxelType::Float32, frames);
        for (std::size_t i = 0; float& value : series.writableVoxels<float>()) {
            const std::size_t frame = i / extent.voxelCount();
            const double rate = 2 * extent.index(i++ % extent.voxelCount())[0] < extent[0] ? 0.7 : 1.9;
            value = static_cast<float>(1000 + 40 * std::sin(rate * static_cast<double>(frame)) + random.between(-9, 9));
        }
        return series;
    }

    static Labels cutAt(const Hierarchy& voxels, std::size_t parcels) {
        const auto table = cutTable(
            voxels.sizes, std::span(voxels.tree).first(mergesLeaving(parcels, voxels.segmentCount(), voxels.tree)));
        return dense(relabelledMap(voxels.segments, table));
    }

private slots:
    void contractionMatchesThePlainVersion() {
        for (unsigned seed = 0; seed < 150; ++seed) {
            Random random(seed);
            const auto count = static_cast<Label>(random.between(1, 40));
            std::vector<Edge> edges;
            for (Label b = 2; b <= count; ++b) {
                for (Label a = 1; a < b; ++a) {
                    if (random.chance(0.12)) { // Few different weights, so that there are many ties.
                        edges.push_back({a, b, static_cast<float>(random.between(0, seed % 2 == 0 ? 4 : 1024)) / 1024});
                    }
                }
            }
            MemoryMeter meter;
            const auto merges = contractEdges(edges, count, meter, progress_);
            const auto expected = plainContraction(edges, count);
            QCOMPARE(merges.size(), expected.size());
            QVERIFY(std::ranges::is_sorted(merges, std::greater(), &Edge::affinity));
            Labels parcel(count + 1);
            std::iota(parcel.begin(), parcel.end(), 0);
            for (std::size_t i = 0; i < merges.size(); ++i) {
                const auto [low, high] = std::minmax({parcel[merges[i].a], parcel[merges[i].b]});
                std::ranges::replace(parcel, high, low);
                QCOMPARE(parcel, expected[i]);
            }
        }
    }

    void eachSizeLimitLetsItsEdgesThrough() {
        const std::vector<Edge> chain{{1, 2, 0.9F}, {3, 4, 0.8F}, {2, 3, 0.7F}, {4, 5, 0.6F}};
        QCOMPARE(addEdgesWithin(chain, 5, {2, 3}), (std::vector{chain[0], chain[1], chain[3]}));
        QCOMPARE(addEdgesWithin(chain, 5, {0, 4}), (std::vector{chain[0], chain[1], chain[2]}));
        QCOMPARE(addEdgesWithin(chain, 5, {3, 0}), chain);
    }

    void scoresOfASmallGraph() {
        const std::vector<Edge> graph{{1, 2, 0.5F}, {2, 3, 1}, {3, 4, 0.25F}, {1, 4, 0.75F}, {4, 5, 0.25F}, {5, 6, 0}};
        const ParcelScores scores = scoreParcels(graph, Labels{0, 1, 1, 1, 2, 2, 3});
        QCOMPARE(scores.adjacent.value_or(-1), 0.5);
        QCOMPARE(scores.boundary.value_or(-1), 0.25);
        QCOMPARE(scores.balance, 2.0 / 3);
        QCOMPARE(scores.jaggedness, (std::pow(2, 1.5) / 3 + std::pow(3, 1.5) / 2 + 1) / 3);
        QVERIFY(!scoreParcels(graph, Labels{0, 1, 1, 1, 1, 1, 1}).boundary);
    }

    void everyMethodGivesKConnectedParcelsInRasterOrder() {
        const Volume series = twoRegions({8, 7, 3}, 30);
        for (const auto method :
             {ParcellationMethod::Contraction, ParcellationMethod::AddEdge, ParcellationMethod::SizedAddEdge}) {
            const Labels labels = cutAt(parcellate(series, {.parcels = 9, .method = method}, progress_).hierarchy, 9);
            const Components pieces = labelComponents(
                makeVolume<Label>(series.grid(), [&](Index3 v) { return labels[series.extent().offset(v)]; }), {},
                progress_);
            QCOMPARE(pieces.count, 9U);
            QVERIFY(std::ranges::equal(pieces.labels.voxels<Label>(), labels));
        }
        QCOMPARE(cutAt(parcellate(series, {.parcels = 2}, progress_).hierarchy, 2),
                 dense(makeLabels(series.extent(), [](Index3 v) { return v[0] < 4 ? 1 : 2; })));
    }

    void constantAndBrokenVoxelsAreCounted() {
        Volume series = twoRegions({6, 1, 1}, 5);
        for (std::size_t frame = 0; frame < 5; ++frame) {
            series.writableVoxels<float>()[6 * frame + 1] = 7;
        }
        series.writableVoxels<float>()[6 * 3 + 4] = NAN;
        ParcellationOptions options{.parcels = 2, .mask = makeLabels(series.extent(), [](Index3) { return 1; })};
        const Parcellation result = parcellate(series, options, progress_);
        QCOMPARE((std::array{result.mask.constantVoxels, result.mask.nonFiniteVoxels, result.warnings.size()}),
                 (std::array<std::size_t, 3>{1, 1, 2}));
        QCOMPARE(cutAt(result.hierarchy, 2), (Labels{1, 1, 1, 1, 0, 2}));
        QCOMPARE(result.hierarchy.regionGraph[0].affinity + result.hierarchy.regionGraph[1].affinity, 0.0F);

        const auto refusal = [&](const Volume& input, std::size_t parcels) {
            options.parcels = parcels;
            return errorOf([&] { std::ignore = parcellate(input, options, progress_); });
        };
        VERIFY_CONTAINS(refusal(series, 1), "2 separate pieces");
        VERIFY_CONTAINS(refusal(series, 6), "5 voxels, which is too few for 6 parcels");
        VERIFY_CONTAINS(refusal(series.frame(0), 2), "needs a 4D time series");
        VERIFY_CONTAINS(refusal(twoRegions({6, 1, 1}, 2), 2), "only 2 frames");
        series.writableVoxels<float>()[6 * 3 + 4] = 1;
        for (std::size_t frame = 0; frame < 5; ++frame) {
            series.writableVoxels<float>()[6 * frame] = 7;
        }
        QCOMPARE(parcellate(series, {.parcels = 2}, progress_).mask.constantLeftOut, 2U);
        std::fill_n(&series.writableVoxels<float>()[12], 6, NAN);
        VERIFY_CONTAINS(refusal(series, 2), "frame 2, counting from 0, has no finite value");
    }

    void theAutomaticMaskLeavesOutTheDarkAndTheStray() {
        Volume series = twoRegions({20, 12, 1}, 8);
        const LabelMap brain = LabelMap::fromBox(series.extent(), {{2, 2, 0}, {14, 10, 1}}, 1);
        for (std::size_t i = 0; float& value : series.writableVoxels<float>()) {
            const Index3 voxel = series.extent().index(i++ % series.extent().voxelCount());
            value /= (brain.at(voxel) != 0 && voxel != Index3{5, 5, 0}) || voxel == Index3{18, 5, 0} ? 1 : 50;
        }
        QCOMPARE(parcellate(series, {.parcels = 3}, progress_).mask.voxels, brain);
    }
};

TARN_SUITE("parcellation", ParcellationTest)

} // namespace tarn::test

#include "parcellation_test.moc"
