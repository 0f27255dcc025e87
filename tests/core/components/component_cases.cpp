#include "tests/core/components/component_cases.hpp"

namespace tarn::test {
namespace {

constexpr std::array kConnectivities{Connectivity::Faces, Connectivity::Edges, Connectivity::Corners};

void compareComponents(const Labeller& labeller, const QString& name, const Volume& image,
                       const ComponentOptions& options) {
    const Labels expected = plainComponents(image, options);
    const Components found = labeller(image, options);
    const QByteArray what = QString("%1, %2, reach %3")
                                .arg(name, image.extent().text().c_str())
                                .arg(reachOf(options.connectivity))
                                .toUtf8();
    QVERIFY2(std::ranges::equal(found.labels.voxels<Label>(), expected), what);
    QVERIFY2(found.count == *std::max_element(expected.begin(), expected.end()), what);
}

void checkRandomVolumes(const Labeller& labeller) {
    for (unsigned seed = 0; seed < 120 && !QTest::currentTestFailed(); ++seed) {
        Random random(seed);
        const auto side = [&] { return random.chance(0.25) ? random.between(1, 3) : random.between(4, 37); };
        const Extent extent(seed % 10 == 0 ? 64 + seed : side(), side(), side());
        const double density = std::array{0.12, 0.35, 0.6, 0.95}[seed % 4];
        const int values = seed % 5 < 3 ? 1 : 3;
        compareComponents(labeller, QString("seed %1").arg(seed),
                          makeVolume<std::uint8_t>(
                              {extent}, [&](Index3) { return random.chance(density) ? random.between(1, values) : 0; }),
                          {.connectivity = kConnectivities[seed % 3]});
    }
}

void checkVoxelTypes(const Labeller& labeller) {
    for (int type = 0; type < kVoxelTypeCount; ++type) {
        visitType(static_cast<VoxelType>(type), [&]<class T>(T) {
            using Limits = std::numeric_limits<T>;
            Random random(type);
            // The first two differ only in their high bits.
            const std::array<T, 6> values{static_cast<T>(Limits::max() / 2 + 1),
                                          static_cast<T>(Limits::max() / 4 + 1),
                                          Limits::lowest(),
                                          3,
                                          static_cast<T>(-0.0),
                                          Limits::quiet_NaN()};
            const Volume image = makeVolume<T>({{19, 11, 6}}, [&](Index3) { return values[random.between(0, 5)]; });
            compareComponents(labeller, std::string(nameOf(image.type())).c_str(), image,
                              {.connectivity = Connectivity::Edges});
            for (const ValueRange range : {ValueRange{0, 3}, {2.5, INFINITY}, {-1e300, -0.5}, {3.2, 3.8}}) {
                compareComponents(labeller, std::string(nameOf(image.type())).c_str(), image, {.threshold = range});
            }
        });
    }
}

} // namespace

Labels plainComponents(const Volume& image, const ComponentOptions& options) {
    const Extent& extent = image.extent();
    std::vector<double> keys = valuesOf(image);
    for (double& key : keys) {
        const double own = std::isnan(key) ? 0 : key;
        key = options.threshold ? static_cast<double>(key >= options.threshold->low && key <= options.threshold->high)
                                : own;
    }
    Labels labels(keys.size());
    Label count = 0;
    for (std::size_t first = 0; first < keys.size(); ++first) {
        if (keys[first] == 0 || labels[first] != 0) {
            continue;
        }
        labels[first] = ++count;
        for (std::vector stack{extent.index(first)}; !stack.empty();) {
            const Index3 voxel = stack.back();
            stack.pop_back();
            for (int i = 0; i < 27; ++i) {
                const Index3 step{i % 3 - 1, i / 3 % 3 - 1, i / 9 - 1};
                const Index3 next{voxel[0] + step[0], voxel[1] + step[1], voxel[2] + step[2]};
                if (std::abs(step[0]) + std::abs(step[1]) + std::abs(step[2]) <= reachOf(options.connectivity) &&
                    extent.contains(next) && labels[extent.offset(next)] == 0 &&
                    keys[extent.offset(next)] == keys[first]) {
                    labels[extent.offset(next)] = count;
                    stack.push_back(next);
                }
            }
        }
    }
    return labels;
}

void checkLabeller(const Labeller& labeller) {
    checkRandomVolumes(labeller);
    checkVoxelTypes(labeller);
    for (const Connectivity connectivity : kConnectivities) {
        const ComponentOptions options{.connectivity = connectivity};
        for (const Extent& extent : {Extent(1, 1, 1), Extent(33, 17, 9), Extent(1, 1, 700)}) {
            compareComponents(labeller, "empty", makeVolume<std::uint8_t>({extent}, [](Index3) { return 0; }), options);
            compareComponents(labeller, "full", makeVolume<std::uint8_t>({extent}, [](Index3) { return 9; }), options);
        }
        const auto serpent = [](Index3 v) { return v[1] % 2 == 0 || v[0] == (v[1] % 4 == 1 ? 69 : 0); };
        compareComponents(labeller, "serpent", makeVolume<std::uint8_t>({{70, 41, 1}}, serpent), options);
    }
    const auto chessboard = [](Index3 v) { return (v[0] + v[1] + v[2]) % 2; };
    compareComponents(labeller, "more than 65,535", makeVolume<std::uint8_t>({{101, 99, 61}}, chessboard), {});

    // Near the percolation threshold, many threads merge the same few trees at once.
    Random random(7);
    const Volume tangle = makeVolume<std::uint8_t>({{61, 50, 43}}, [&](Index3) { return random.chance(0.35); });
    const Labels expected = plainComponents(tangle, {});
    for (int repeat = 0; repeat < 10; ++repeat) {
        QVERIFY(std::ranges::equal(labeller(tangle, {}).labels.voxels<Label>(), expected));
    }
}

} // namespace tarn::test
