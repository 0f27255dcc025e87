#include "core/ift/image_foresting.hpp"
#include "tests/support/suite.hpp"
#include "tests/support/volumes.hpp"

namespace tarn::test {

class ImageForestingTest : public Suite {
    Q_OBJECT

    /// A directed graph with random steps, weights and handicaps.
    template <class Cost>
    struct Graph {
        explicit Graph(Random& random) : extent(random.between(1, 3), random.between(1, 3), random.between(1, 2)) {
            for (int i = random.between(1, 5); i > 0; --i) {
                steps.push_back({random.between(-2, 2), random.between(-1, 1), random.between(-1, 1)});
            }
            const std::size_t count = extent.voxelCount();
            for (std::size_t i = 0; i < count * count; ++i) {
                weights.push_back(static_cast<Cost>(random.between(0, 6)));
                handicaps.push_back(random.chance(0.3) ? static_cast<Cost>(random.between(0, 9)) : kInfinite<Cost>);
            }
            additive = random.chance(0.5);
        }

        [[nodiscard]] Cost extend(Cost cost, Position from, Position to) const {
            const Cost weight = weights[from * extent.voxelCount() + to];
            return additive ? cost + weight : std::max(cost, weight);
        }

        /// Tries every path that visits no voxel twice.
        void walk(Position voxel, Cost cost, unsigned visited, std::vector<Cost>& best) const {
            best[voxel] = std::min(best[voxel], cost);
            for (const Index3& step : steps) {
                if (const Index3 to = extent.index(voxel) + step;
                    extent.contains(to) && (visited >> extent.offset(to) & 1U) == 0) {
                    const auto next = static_cast<Position>(extent.offset(to));
                    walk(next, extend(cost, voxel, next), visited | 1U << next, best);
                }
            }
        }

        [[nodiscard]] OptimumForest<Cost> forest(const ForestOptions<Cost>& options, MemoryMeter& meter) const {
            Progress progress;
            const auto function = costFunction(
                9, [this](Position voxel) { return handicaps[voxel]; },
                [this](Cost cost, const Arc& arc) { return extend(cost, arc.from, arc.to); });
            return growForest({extent, steps}, function, options, meter, progress);
        }

        Extent extent;
        std::vector<Index3> steps;
        std::vector<Cost> weights;
        std::vector<Cost> handicaps;
        bool additive = false;
    };

    template <class Cost>
    static void checkAgainstAllPaths(unsigned seed, Ties ties) {
        Random random(seed);
        const Graph<Cost> graph(random);
        const Cost limit = random.chance(0.5) ? kInfinite<Cost> : 7;
        std::vector<Cost> best(graph.extent.voxelCount(), kInfinite<Cost>);
        for (Position voxel = 0; voxel < best.size(); ++voxel) {
            if (graph.handicaps[voxel] != kInfinite<Cost>) {
                graph.walk(voxel, graph.handicaps[voxel], 1U << voxel, best);
            }
        }
        MemoryMeter meter;
        const auto forest =
            graph.forest({.ties = ties, .limit = limit, .keepPredecessors = true, .keepRoots = true}, meter);
        for (Position voxel = 0; voxel < best.size(); ++voxel) {
            QVERIFY(forest.costs[voxel] == (best[voxel] <= limit ? best[voxel] : kInfinite<Cost>));
            const auto path = forest.pathTo(voxel);
            QCOMPARE(forest.roots[voxel], path.front());
            Cost cost = graph.handicaps[path.front()];
            for (std::size_t i = 1; i < path.size(); ++i) {
                QVERIFY(std::ranges::count(graph.steps, graph.extent.index(path[i]) - graph.extent.index(path[i - 1])) >
                        0);
                cost = graph.extend(cost, path[i - 1], path[i]);
            }
            QVERIFY(forest.costs[voxel] == kInfinite<Cost> ? path.size() == 1 : cost == best[voxel]);
        }
    }

    /// A level row with a seed at each end.
    template <class Cost>
    static std::vector<Position> rootsOfRow(const ForestOptions<Cost>& options) {
        MemoryMeter meter;
        Progress progress;
        const auto function = costFunction(
            0, [](Position voxel) { return voxel % 5 == 0 ? Cost{0} : kInfinite<Cost>; },
            [](Cost cost, const Arc&) { return cost; });
        const auto forest = growForest({{6, 1, 1}, Connectivity::Faces}, function, options, meter, progress);
        return {forest.roots.begin(), forest.roots.end()};
    }

private slots:
    void everyPathIsOptimal() {
        for (unsigned seed = 0; seed < 1500 && !QTest::currentTestFailed(); ++seed) {
            for (const Ties ties : {Ties::Fifo, Ties::Lifo}) {
                checkAgainstAllPaths<std::uint32_t>(seed, ties);
                checkAgainstAllPaths<double>(seed, ties);
            }
        }
    }

    void bucketsAndHeapBreakTiesAlike() {
        for (unsigned seed = 0; seed < 500; ++seed) {
            Random first(seed);
            Random second(seed);
            MemoryMeter meter;
            const auto ties = static_cast<Ties>(seed % 2);
            QVERIFY(std::ranges::equal(
                Graph<std::uint32_t>(first).forest({.ties = ties, .keepPredecessors = true}, meter).predecessors,
                Graph<double>(second).forest({.ties = ties, .keepPredecessors = true}, meter).predecessors));
        }
    }

    void fifoSharesAPlateauAndLifoDoesNot() {
        QCOMPARE(rootsOfRow<std::uint16_t>({.keepRoots = true}), (std::vector<Position>{0, 0, 0, 5, 5, 5}));
        QCOMPARE(rootsOfRow<std::uint16_t>({.ties = Ties::Lifo, .keepRoots = true}), std::vector<Position>(6, 5));
    }

    void stopsWhenAsked() {
        QCOMPARE(rootsOfRow<float>({.stop = [](Position voxel, float) { return voxel == 5; }, .keepRoots = true}),
                 (std::vector<Position>{0, 0, 2, 3, 5, 5}));
    }

    void aRadiusGivesThePapersNeighbours() {
        const auto count = [](const Extent& extent, double squared) {
            return Adjacency::within(extent, std::sqrt(squared)).steps().size();
        };
        QCOMPARE((std::array{count({9, 1, 9}, 1), count({9, 9, 1}, 2), count({1, 9, 9}, 5)}),
                 (std::array<std::size_t, 3>{4, 8, 20}));
        QCOMPARE((std::array{count({9, 9, 9}, 1), count({9, 9, 9}, 2), count({9, 9, 9}, 3)}),
                 (std::array<std::size_t, 3>{6, 18, 26}));
    }
};

TARN_SUITE("image_foresting", ImageForestingTest)

} // namespace tarn::test

#include "image_foresting_test.moc"
