#include "core/measure/segments.hpp"
#include "core/volume/parallel.hpp"
#include "tests/core/components/component_cases.hpp"
#include "tests/support/suite.hpp"

namespace tarn::test {

class ComponentsTest : public Suite {
    Q_OBJECT

    template <auto Function>
    static Components with(const Volume& image, const ComponentOptions& options) {
        Progress progress;
        return Function(image, options, progress);
    }

private slots:
    void runsMatchThePlainVersionWithAnyThreadCount() {
        for (const std::size_t threads : {1, 2, 7}) {
            const ThreadLimit limit(threads);
            checkLabeller(with<labelComponents>);
        }
    }

    void twoPassesMatchThePlainVersion() { checkLabeller(with<labelComponentsInTwoPasses>); }

    void tellsApart64BitLabelsThatADoubleCannot() {
        constexpr std::uint64_t kLarge = std::uint64_t{1} << 60U;
        QCOMPARE(with<labelComponents>(rowOf<std::uint64_t>({kLarge, kLarge + 1, kLarge + 1}), {}).count, 2U);
    }

    void aFloatThresholdIncludesItsEnds() {
        const auto found =
            with<labelComponents>(rowOf<float>({0.09F, 0.1F, 0.3F, 0.31F}), {.threshold = ValueRange{0.1, 0.3}});
        QCOMPARE(valuesOf(found.labels), (std::vector<double>{0, 1, 1, 0}));
    }

    void measuresAndSelects() {
        // A ring, whose centroid is outside it, then a dot and two bars of equal size.
        const std::string picture = "111.2.33"
                                    "1.1....."
                                    "111.44..";
        const Volume labels =
            makeVolume<Label>({{8, 3, 1}}, [&](Index3 v) { return std::max(0, picture[v[1] * 8 + v[0]] - '0'); });
        const auto sizes = segmentSizes(labels, 4);
        QCOMPARE(sizes, (std::vector<std::uint32_t>{0, 8, 1, 2, 2}));
        const auto places = segmentPlaces(labels, sizes);
        QCOMPARE(places[1].centroid, (std::array<float, 3>{1, 1, 0}));
        QCOMPARE(places[4].centroid, (std::array<float, 3>{4.5, 2, 0}));
        QCOMPARE(places[1].innerVoxel, 1U);
        QCOMPARE(selectBySize(labelsUpTo(4), sizes, 2, 4), (Labels{1, 3, 4}));
        QCOMPARE(selectBySize(labelsUpTo(4), sizes, 0, 2), (Labels{1, 3}));
    }
};

TARN_SUITE("components", ComponentsTest)

} // namespace tarn::test

#include "components_test.moc"
