#include "core/measure/intensity.hpp"
#include "core/volume/orientation.hpp"
#include "core/volume/resample.hpp"
#include "tests/support/suite.hpp"
#include "tests/support/volumes.hpp"

#include <numbers>

namespace tarn::test {

class GeometryTest : public Suite {
    Q_OBJECT

private slots:
    void refusesSizesPastTheLimit() {
        QCOMPARE(Extent(2'147'483'647, 1, 1).voxelCount(), Extent::kMaxVoxels);
        VERIFY_CONTAINS(errorOf([] { std::ignore = Extent(2048, 1024, 1024); }), "over the limit");
        VERIFY_CONTAINS(errorOf([] { std::ignore = Extent(1LL << 32, 1LL << 32, 1); }), "over the limit");
        VERIFY_CONTAINS(errorOf([] { std::ignore = Extent(4, 0, 4); }), "no voxels");
    }

    void checksMemoryBeforeAllocating() {
        VERIFY_CONTAINS(errorOf([] { std::ignore = Volume({{1000, 1000, 1000}}, VoxelType::Float64, 100'000); }),
                        "needs 800 TB");
    }

    void mapsBetweenVoxelsAndPatientOnASkewedGrid() {
        const Grid grid = Grid::fromSteps({4, 5, 6}, {{{0, -2, 0}, {1, 0, 0.5}, {0, 0.3, 3}}}, {10, 20, 30});
        QVERIFY(length(grid.toPatient({1, 2, 3}) - Vec3(12, 18.9, 40)) < 1e-12);
        QVERIFY(length(grid.toVoxel({12, 18.9, 40}) - Vec3(1, 2, 3)) < 1e-12);
        QCOMPARE(grid.voxelMillilitres(), 0.006);
        QCOMPARE(orientationCode(grid), "ALS");
    }

    void choosesTheSameAnatomicalAxesAtAndNear45Degrees() {
        for (const double degrees : {44.9, 45.0, 45.1}) {
            const double c = std::cos(degrees * std::numbers::pi / 180);
            const double s = std::sin(degrees * std::numbers::pi / 180);
            const Grid grid = Grid::fromSteps({2, 3, 4}, {{{c, s, 0}, {-s, c, 0}, {0, 0, 1}}}, {});
            const auto directions = [](const Grid& g) {
                std::vector<Vec3> result;
                for (const DirectedAxis& a : nearestAxes(g)) {
                    result.push_back(g.axes[a.axis] * (a.reversed ? -1 : 1));
                }
                return result;
            };
            for (const Grid& stored : axisOrders(grid)) {
                for (std::size_t i = 0; i < 3; ++i) {
                    QVERIFY(length(directions(stored)[i] - directions(grid)[i]) < 1e-9);
                }
            }
        }
    }

    void saysHowGridsDiffer() {
        const Grid grid{{100, 100, 100}};
        const auto difference = [reference = grid](const Grid& other) {
            return QString::fromStdString(gridDifference(other, reference).value_or("same"));
        };
        QCOMPARE(difference({grid.extent, {1.000001, 1, 1}, {0.001, 0, 0}}), "same");
        VERIFY_CONTAINS(difference({{100, 100, 99}}), "100 × 100 × 99 voxels");
        VERIFY_CONTAINS(difference({grid.extent, {1.01, 1, 1}}), "voxels of 1.01");
        VERIFY_CONTAINS(difference({grid.extent, {1, 1, 1}, {0, 0.5, 0}}), "shifted by 0.5 mm");
        VERIFY_CONTAINS(difference(axisOrders(grid)[1]), "other directions");
    }

    void resamplesByPosition() {
        const Volume row = rowOf<std::int16_t>({0, 10, 30});
        const Grid finer{{5, 1, 1}, {0.75, 1, 1}, {0.1, 0, 0}};
        Progress progress;
        QCOMPARE(valuesOf(resample(row, finer, Interpolation::Nearest, progress)),
                 (std::vector<double>{0, 10, 30, 30, 0}));
        QCOMPARE(valuesOf(resample(row, finer, Interpolation::Linear, progress)),
                 (std::vector<double>{1, 9, 22, 30, 0}));
        VERIFY_CONTAINS(errorOf([&] { std::ignore = onGrid(row, {{3, 1, 1}, {1, 1, 1}, {0, 9, 0}}); }),
                        "wholly outside");
    }

    void contrastIgnoresPaddingOutliersAndNaN() {
        Volume volume = makeVolume<float>({{100, 100, 1}}, [](Index3 v) { return v[1] < 30 ? -3024 : v[0]; });
        volume.writableVoxels<float>()[5000] = 1e9;
        volume.writableVoxels<float>()[5001] = NAN;
        QVERIFY(automaticContrast(volume) == (ValueRange{0, 99}));
        QVERIFY(automaticContrast(rowOf<float>({NAN})).width() > 0);
        QVERIFY(automaticContrast(rowOf<std::uint8_t>({7, 7})).width() > 0);
    }
};

TARN_SUITE("geometry", GeometryTest)

} // namespace tarn::test

#include "geometry_test.moc"
