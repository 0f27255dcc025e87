#include "core/adaptive/cube_passes.hpp"
#include "core/adaptive/features.hpp"
#include "core/adaptive/field.hpp"
#include "core/adaptive/network.hpp"
#include "tests/support/suite.hpp"
#include "tests/support/volumes.hpp"

#include <QFile>

namespace tarn::test {
namespace {

float plainConvolution(const adaptive::Tensor& input, const adaptive::Convolution::Shape& shape,
                       std::span<const float> parameters, const Index3& cell, int output) {
    const Index3 first =
        shape.kernel == 2 ? cell + cell : cell - Index3{shape.kernel / 3, shape.kernel / 3, shape.kernel / 3};
    float sum = 0;
    std::size_t parameter = output;
    Box{first, first + Index3{shape.kernel, shape.kernel, shape.kernel}}.forEach([&](const Index3& tap) {
        for (int channel = 0; channel < shape.inputs; ++channel, parameter += shape.outputs) {
            sum += input.cells().contains(tap) ? input.at(tap)[channel] * parameters[parameter] : 0;
        }
    });
    return sum + parameters[parameter];
}

/// As training/export.py writes it.
struct RecordedAnswer {
    static constexpr int kSide = 16;

    QFile file{TARN_TEST_SOURCES "/data/adaptive-answer.bin"};

    adaptive::Tensor nextInputs(MemoryMeter& meter) {
        adaptive::Tensor inputs(kSide, adaptive::channel::Count, meter);
        inputs.cells().forEach([&](const Index3& cell) {
            std::generate_n(inputs.at(cell), inputs.channels(),
                            [&] { return static_cast<float>(next<std::int8_t>()) / 32; });
        });
        return inputs;
    }

    adaptive::Cube<float> nextLogits() {
        adaptive::Cube<float> logits(kSide);
        std::ranges::generate(logits, [&] { return next<float>(); });
        return logits;
    }

    template <class Stored>
    Stored next() {
        Stored value{};
        if (file.read(reinterpret_cast<char*>(&value), sizeof value) != sizeof value) {
            throw Error("the record is too short");
        }
        return value;
    }
};

} // namespace

class AdaptiveNetworkTest : public Suite {
    Q_OBJECT

private slots:
    /// The sums are whole numbers, so a wrong term shows. The sides and widths reach every shape of tile.
    void convolutionMatchesAPlainOne() {
        using Shape = adaptive::Convolution::Shape;
        Random random(1);
        MemoryMeter meter;
        for (const auto& [side, shape] : std::initializer_list<std::pair<int, Shape>>{{8, {2, 7, 3}},
                                                                                      {12, {3, 16, 3}},
                                                                                      {4, {3, 32, 3}},
                                                                                      {6, {3, 32, 3}},
                                                                                      {8, {5, 64, 2}},
                                                                                      {8, {4, 32, 1}},
                                                                                      {6, {2, 64, 1}},
                                                                                      {3, {2, 16, 3}},
                                                                                      {1, {9, 64, 1}}}) {
            const auto draw = [&] { return static_cast<float>(random.between(-4, 4)); };
            std::vector<float> parameters(shape.parameterCount());
            std::ranges::generate(parameters, draw);
            adaptive::Tensor input(side, shape.inputs, meter);
            input.cells().forEach([&](const Index3& cell) { std::generate_n(input.at(cell), input.channels(), draw); });
            for (const auto instructions : adaptive::availableInstructions()) {
                const adaptive::Tensor output =
                    adaptive::Convolution(shape, parameters)(input, adaptive::Activation::Relu, meter, instructions);
                QCOMPARE(output.side(), shape.kernel == 2 ? side / 2 : side);
                int wrong = 0;
                output.cells().forEach([&, tested = shape](const Index3& cell) {
                    for (int channel = 0; channel < tested.outputs; ++channel) {
                        const float expected = plainConvolution(input, tested, parameters, cell, channel);
                        wrong += std::abs(output.at(cell)[channel] - std::max(expected, 0.0F)) < 0.01F ? 0 : 1;
                    }
                });
                QCOMPARE(wrong, 0);
            }
        }
    }

    void theNetworkMatchesTheTrainingCode() {
        RecordedAnswer record;
        QVERIFY(record.file.open(QIODevice::ReadOnly));
        MemoryMeter meter;
        const adaptive::Tensor inputs = record.nextInputs(meter);
        const adaptive::Cube<float> logits = record.nextLogits();
        const auto rating = record.next<float>();
        QVERIFY(std::ranges::min(logits) < -1 && std::ranges::max(logits) > 1);

        for (const auto instructions : adaptive::availableInstructions()) {
            const auto answer = adaptive::Network::builtIn()(inputs, meter, Progress(), instructions);
            for (std::size_t i = 0; i < logits.size(); ++i) {
                QCOMPARE_LT(std::abs(answer.logits[i] - logits[i]), 2e-3F);
            }
            QCOMPARE_LT(std::abs(answer.rating - rating), 1e-4F);
        }
    }

    void distancesMatchPlainOnes() {
        Random random(2);
        const Vec3 steps{1, 0.5, 0.25};
        for (const int count : {0, 1, 9}) {
            adaptive::CellMask seeds(12);
            std::vector<Index3> places(count);
            for (Index3& place : places) {
                place = random.voxel({12, 12, 12});
                seeds[place] = 1;
            }
            adaptive::Cube<float> expected(12, adaptive::kFar);
            expected.cells().forEach([&](const Index3& cell) {
                for (const Index3& place : places) {
                    const Vec3 gap = scaled(centreOf(cell - place), steps);
                    expected[cell] = std::min(expected[cell], static_cast<float>(dot(gap, gap)));
                }
            });
            QVERIFY(adaptive::squaredDistancesTo(seeds, steps) == expected);
        }
    }

    void refusesWeightsWithOtherInputsOrShapes() {
        QFile file(TARN_TEST_SOURCES "/../core/adaptive/weights.f16");
        QVERIFY(file.open(QIODevice::ReadOnly));
        const QByteArray shipped = file.readAll();
        const auto errorWith = [](const QByteArray& bytes) {
            return errorOf([&] { return adaptive::Network(std::as_bytes(std::span(bytes.data(), bytes.size()))); });
        };
        QCOMPARE(errorWith(shipped), "(no error)");
        VERIFY_CONTAINS(errorWith(QByteArray(shipped).replace("input edges", "input ridge")), "\"input edges\"");
        VERIFY_CONTAINS(errorWith(QByteArray(shipped).replace("outputs 1 kernel", "outputs 2 kernel")), "layer rating");
        VERIFY_CONTAINS(errorWith(shipped.chopped(2)), "not as many");
    }

    void anOutlierOrDustLeavesTheTonesAsTheyWere() {
        const Grid grid{{16, 16, 16}};
        const auto toneOfBackground = [&](float dust, float outlier) {
            const Volume image = makeVolume<float>(grid, [&](Index3 voxel) {
                const float background =
                    voxel == Index3{14, 14, 14} ? outlier : dust * static_cast<float>(voxel[1] % 3);
                return voxel[0] < 8 ? 100 : background;
            });
            MemoryMeter meter;
            const adaptive::Question question{{&image, 1}, Box::of(grid.extent), {{Box{{3, 3, 3}, {4, 4, 4}}}, {}}};
            const adaptive::View view = viewThrough({{7.5, 7.5, 7.5}, {8, 8, 8}, 16}, question);
            return featuresOf(view, meter).at({12, 4, 4})[adaptive::channel::CoarseTone];
        };
        QCOMPARE_LT(toneOfBackground(0, 0), -0.7F);
        QCOMPARE_LT(std::abs(toneOfBackground(1e-11F, 1e9F) - toneOfBackground(0, 0)), 1e-4F);
    }

    void aFieldSamplesWhereItsCellsLie() {
        const Grid grid{{200, 12, 10}};
        const auto ramp = [](const Vec3& at) { return at[0] + 10 * at[1] + 100 * at[2]; };
        const Volume image = makeVolume<float>(grid, [&](Index3 voxel) { return ramp(centreOf(voxel)); });
        // Cells of many voxels along x, mirrored along y, and reaching beyond the scan along z.
        const adaptive::Field field{{100, 5.3, 7}, {80, -3, 5}, 8};
        const auto cells = field.sample(image, Box::of(grid.extent));
        double worst = 0;
        cells.cells().forEach([&](const Index3& c) {
            const Vec3 at{field.voxelAt(0, c[0]), field.voxelAt(1, c[1]), std::min(field.voxelAt(2, c[2]), 9.0)};
            worst = std::max(worst, std::abs(cells[c] - ramp(at)));
        });
        QCOMPARE_LT(worst, 0.6);
    }

    void labelsAreSampledLikeAnImageOfThem() {
        Random random(4);
        for (int trial = 0; trial < 40; ++trial) {
            const Grid grid{{random.between(1, 150), random.between(1, 9), random.between(1, 9)}};
            const LabelMap labels = makeLabels(grid.extent, [&](Index3) { return random.between(0, 2); });
            const Volume image = makeVolume<std::uint8_t>(grid, [&](Index3 voxel) { return labels.at(voxel) != 0; });
            const auto half = [&](int most) { return random.between(1, most) * (random.chance(0.5) ? 0.7 : -0.7); };
            const adaptive::Field field{centreOf(random.voxel(grid.extent)), {half(150), half(9), half(9)}, 8};
            Box region;
            region.include(random.voxel(grid.extent));
            region.include(random.voxel(grid.extent));
            QVERIFY(std::ranges::equal(field.sample(labels, region), field.sample(image, region),
                                       [](float a, float b) { return std::abs(a - b) < 1e-6F; }));
        }
    }

    void aFieldLeavesOutValuesThatAreNotFinite() {
        const Grid grid{{32, 8, 8}};
        const Volume image = makeVolume<float>(grid, [](Index3 voxel) {
            const bool isMissing = voxel[0] < 8 || (voxel[0] + voxel[1]) % 3 == 0;
            return isMissing ? std::numeric_limits<float>::quiet_NaN() : 0.3F;
        });
        const adaptive::Field field{{15.5, 3.5, 3.5}, {16, 4, 4}, 8};
        QVERIFY(field.sample(image, Box::of(grid.extent)) == adaptive::Cube<float>(8, 0.3F));
    }

    void aMarkerCoversACellHoweverSmallItIs() {
        const adaptive::Field coarse{{50, 50, 50}, {-47, 47, 47}, 8};
        for (int x = 4; x < 97; ++x) {
            QVERIFY(!coarse.cellsCoveredBy({{x, 20, 30}, {x + 1, 21, 31}}).empty());
        }
        const adaptive::Field fine{{5, 5, 5}, {1, 1, 2}, 8};
        QCOMPARE(fine.cellsCoveredBy({{5, 5, 5}, {6, 6, 6}}), (Box{{2, 2, 3}, {6, 6, 5}}));
        QVERIFY(fine.cellsCoveredBy({{9, 5, 5}, {10, 6, 6}}).empty());
    }
};

TARN_SUITE("adaptive_network", AdaptiveNetworkTest)

} // namespace tarn::test

#include "adaptive_network_test.moc"
