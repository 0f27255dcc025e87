#include "core/adaptive/adaptive_segmentation.hpp"
#include "core/adaptive/border.hpp"
#include "core/volume/parallel.hpp"
#include "core/volume/pieces.hpp"
#include "tests/support/suite.hpp"
#include "tests/support/volumes.hpp"

namespace tarn::test {

/// A ball of one value, in millimetres.
struct PhantomBall {
    Vec3 centre;
    double radius;
    float value = 100;

    [[nodiscard]] bool holds(const Grid& grid, const Index3& voxel) const {
        return length(scaled(centreOf(voxel), grid.spacing) - centre) < radius;
    }
    [[nodiscard]] LabelMap labels(const Grid& grid) const {
        return makeLabels(grid.extent, [&](Index3 voxel) { return holds(grid, voxel) ? 1 : 0; });
    }
};

namespace {

/// Later balls lie over earlier ones.
Volume noisyBalls(const Grid& grid, const std::vector<PhantomBall>& balls) {
    Random random(1);
    return makeVolume<float>(grid, [&](Index3 voxel) {
        float value = 0;
        for (const PhantomBall& ball : balls) {
            value = ball.holds(grid, voxel) ? ball.value : value;
        }
        return value + static_cast<float>(random.between(-10, 10));
    });
}

/// The border of a belief that has `logitAt(cell)` on the field.
template <class LogitAt>
LabelMap settledOn(const Volume& image, const adaptive::Field& field, const LogitAt& logitAt,
                   const adaptive::Hints& hints = {}) {
    adaptive::Belief belief{field, adaptive::Cube<float>(field.side)};
    belief.logits.cells().forEach([&](const Index3& cell) { belief.logits[cell] = static_cast<float>(logitAt(cell)); });
    MemoryMeter meter;
    return adaptive::settleBorder({{&image, 1}, Box::of(image.extent()), hints}, belief, meter, Progress());
}

LabelMap clicksAt(const Extent& extent, const std::map<Index3, Label>& clicks) {
    return makeLabels(extent, [&](Index3 voxel) { return clicks.contains(voxel) ? clicks.at(voxel) : 0; });
}

double overlapOf(const LabelMap& a, const LabelMap& b) {
    return 2 * static_cast<double>(a.within(b).labelledVoxels()) /
           static_cast<double>(a.labelledVoxels() + b.labelledVoxels());
}

AdaptiveSegmentation adaptively(const Volume& image, const LabelMap& markers, const AdaptiveOptions& options = {}) {
    Progress progress;
    return segmentAdaptively(image, markers, options, progress);
}

/// What a flood from the markers reaches without changing label.
Labels floodedFrom(const LabelMap& markers, const LabelMap& labels) {
    const Extent& extent = labels.extent();
    const Labels all = dense(labels);
    Labels reached = dense(labels.within(markers));
    std::vector<std::size_t> front(all.size());
    std::iota(front.begin(), front.end(), 0);
    while (!front.empty()) {
        const std::size_t voxel = front.back();
        front.pop_back();
        for (std::size_t side = 0; side < 6 && reached[voxel] != 0; ++side) {
            const std::size_t next = extent.offset(extent.clamp(extent.index(voxel) + stepOfSide(side)));
            if (reached[next] == 0 && all[next] == reached[voxel]) {
                reached[next] = all[next];
                front.push_back(next);
            }
        }
    }
    return reached;
}

} // namespace

class AdaptiveSegmentationTest : public Suite {
    Q_OBJECT

    const Grid grid_{{36, 32, 28}};
    const PhantomBall ball_{{17, 15, 14}, 9};
    const Volume image_ = noisyBalls(grid_, {ball_});
    const LabelMap click_ = clicksAt(grid_.extent, {{{18, 14, 14}, 1}});
    LabelMap clicked_;

private slots:
    void initTestCase() { clicked_ = adaptively(image_, click_).labels; }

    void oneClickGivesTheObject() { QCOMPARE_GT(overlapOf(clicked_, ball_.labels(grid_)), 0.95); }

    void aClickGivesTheOrganAndNotTheBodyInTheAir() {
        const Grid grid{{90, 90, 24}, {1, 1, 3}};
        const PhantomBall organ{{55, 42, 36}, 11, 1060};
        const Volume image = noisyBalls(grid, {{{45, 45, 36}, 38, 1000}, organ});
        const LabelMap labels = adaptively(image, clicksAt(grid.extent, {{{54, 43, 12}, 1}})).labels;
        QCOMPARE_GT(overlapOf(labels, organ.labels(grid)), 0.85);
    }

    void threadsDoNotMatter() {
        const ThreadLimit limit(1);
        QVERIFY(adaptively(image_, click_).labels == clicked_);
    }

    void aCacheChangesNothing() {
        AdaptiveCache cache;
        const auto cached = [&](const Volume& image, const LabelMap& markers) {
            Progress progress;
            return segmentAdaptively(image, markers, {.background = 2}, progress, &cache);
        };
        const auto first = cached(image_, click_);
        const auto again = cached(image_, click_);
        QVERIFY(first.labels == clicked_ && again.labels == clicked_);
        // The network did not run.
        QCOMPARE_LT(again.workingBytes, first.workingBytes / 4);

        const LabelMap corrected = click_.under(clicksAt(grid_.extent, {{{11, 15, 14}, 2}}));
        QVERIFY(cached(image_, corrected).labels == adaptively(image_, corrected, {.background = 2}).labels);
        const PhantomBall smaller{ball_.centre, 6};
        QCOMPARE_GT(overlapOf(cached(noisyBalls(grid_, {smaller}), click_).labels, smaller.labels(grid_)), 0.9);
    }

    void theUnitAndTypeOfTheValuesDoNotMatter() {
        const auto valueAt = [&](Index3 voxel) { return image_.valueAt(grid_.extent.offset(voxel)); };
        const Volume tiny = makeVolume<double>(grid_, [&](Index3 voxel) { return valueAt(voxel) * 0x1p-40; });
        QVERIFY(adaptively(tiny, click_).labels == clicked_);
        const Volume shifted = makeVolume<std::int16_t>(grid_, [&](Index3 voxel) { return 7 * valueAt(voxel) - 1000; });
        QCOMPARE_GT(overlapOf(adaptively(shifted, click_).labels, clicked_), 0.999);
    }

    void separatesTouchingObjects() {
        const PhantomBall left{{11, 15, 14}, 8};
        const PhantomBall right{{25, 15, 14}, 7, 200};
        const LabelMap markers = clicksAt(grid_.extent, {{{10, 15, 14}, 70'000}, {{26, 15, 14}, 3}, {{2, 2, 2}, 9}});
        const auto result = adaptively(noisyBalls(grid_, {left, right}), markers, {.background = 9});
        QCOMPARE_GT(overlapOf(result.labels.only(70'000), left.labels(grid_)), 0.9);
        QCOMPARE_GT(overlapOf(result.labels.only(3), right.labels(grid_)), 0.9);
        QCOMPARE(result.labels.voxelCounts().size(), 2U);
    }

    void markersKeepTheirLabelAndEveryPieceHoldsOne() {
        Random random(2);
        std::map<Index3, Label> clicks{{{17, 15, 14}, 1}, {{18, 15, 14}, 3}, {{0, 0, 0}, 2}};
        for (int i = 0; i < 12; ++i) {
            clicks.emplace(random.voxel(grid_.extent), random.between(1, 3));
        }
        const LabelMap markers = clicksAt(grid_.extent, clicks);
        const LabelMap labels = adaptively(image_, markers, {.background = 3}).labels;
        QVERIFY(labels.within(markers) == markers.without(3));
        QVERIFY(floodedFrom(markers, labels) == dense(labels));
    }

    void anOutMarkerPartsWhatLooksAlike() {
        const PhantomBall left{{11, 15, 14}, 8};
        const PhantomBall right{{25, 15, 14}, 8};
        const LabelMap markers = clicksAt(grid_.extent, {{{10, 15, 14}, 1}, {{25, 15, 14}, 2}});
        const auto result = adaptively(noisyBalls(grid_, {left, right}), markers, {.background = 2});
        QCOMPARE_GT(overlapOf(result.labels, left.labels(grid_)), 0.85);
    }

    void staysWithinTheBoxAndTheMask() {
        const Box box{{2, 2, 2}, {22, 30, 26}};
        const LabelMap mask = LabelMap::fromBox(grid_.extent, {{0, 0, 0}, {36, 18, 28}}, 1);
        const LabelMap allowed = mask.within(LabelMap::fromBox(grid_.extent, box, 1));
        const LabelMap markers = click_.under(clicksAt(grid_.extent, {{{30, 3, 3}, 2}}));
        const auto result = adaptively(image_, markers, {.box = box, .mask = mask});
        QVERIFY(result.labels.within(allowed) == result.labels);
        QCOMPARE_GT(overlapOf(result.labels, ball_.labels(grid_).within(allowed)), 0.9);
        VERIFY_CONTAINS(QString::fromStdString(result.warnings.at(0)), "were ignored: 1.");
    }

    void handlesAwkwardGrids_data() {
        QTest::addColumn<Grid>("grid");
        QTest::addColumn<Vec3>("centre");
        QTest::newRow("thick slices") << Grid{{40, 40, 8}, {1, 1, 5}} << Vec3(20, 19, 20);
        QTest::newRow("one slice") << Grid{{40, 40, 1}} << Vec3(20, 19, 0);
        QTest::newRow("one thick sagittal slice") << Grid{{1, 40, 40}, {50, 1, 1}} << Vec3(0, 19, 20);
        QTest::newRow("in a corner") << Grid{{30, 30, 30}} << Vec3(4, 26, 3);
    }

    void handlesAwkwardGrids() {
        QFETCH(const Grid, grid);
        QFETCH(const Vec3, centre);
        const PhantomBall ball{centre, 11};
        const LabelMap click = clicksAt(grid.extent, {{nearestVoxel(grid.toVoxel(centre)), 1}});
        QCOMPARE_GT(overlapOf(adaptively(noisyBalls(grid, {ball}), click).labels, ball.labels(grid)), 0.9);
    }

    void leavesOutValuesThatAreNotFinite() {
        Random random(3);
        const LabelMap missing = makeLabels(grid_.extent, [&](Index3 voxel) {
                                     return voxel[0] < 5 || random.chance(0.02) ? 1 : 0;
                                 }).painted(click_, 0);
        const Volume image = makeVolume<double>(grid_, [&](Index3 voxel) {
            const double notFinite = voxel[1] % 2 == 0 ? std::nan("") : -std::numeric_limits<double>::infinity();
            return missing.at(voxel) != 0 ? notFinite : image_.valueAt(grid_.extent.offset(voxel));
        });
        const LabelMap labels = adaptively(image, click_).labels;
        QVERIFY(labels.within(missing).empty());
        QCOMPARE_GT(overlapOf(labels, ball_.labels(grid_)), 0.93);
    }

    void copesWithImagesThatShowNothing() {
        const Grid grid{{9, 8, 7}};
        const LabelMap click = clicksAt(grid.extent, {{{4, 4, 3}, 1}});
        const auto labelsOn = [&](double value) {
            return adaptively(makeVolume<double>(grid, [&](Index3) { return value; }), click).labels;
        };
        const LabelMap onZero = labelsOn(0);
        QVERIFY(onZero.within(click) == click);
        QVERIFY(labelsOn(1234.567) == onZero);
        QVERIFY(labelsOn(std::nan("")) == click);
        const LabelMap voxel = clicksAt({}, {{{0, 0, 0}, 5}});
        QVERIFY(adaptively(rowOf<float>({3}), voxel).labels == voxel);
    }

    void aFurtherImageShowsWhatTheFirstDoesNot() {
        const PhantomBall aside{{22, 15, 14}, 9};
        const Volume noise = noisyBalls(grid_, {});
        const LabelMap alone = adaptively(noise, click_).labels;
        const LabelMap helped = adaptively(noise, click_, {.furtherImages = {noisyBalls(grid_, {aside})}}).labels;
        QCOMPARE_GT(overlapOf(helped, aside.labels(grid_)), overlapOf(alone, aside.labels(grid_)) + 0.1);
    }

    void stepsThroughNestedCandidates() {
        const Grid grid{{64, 64, 64}};
        const PhantomBall organ{{32, 32, 32}, 22};
        const PhantomBall lesion{{36, 30, 32}, 5, 140};
        const Volume image = noisyBalls(grid, {organ, lesion});
        const LabelMap click = clicksAt(grid.extent, {{{36, 30, 32}, 1}});
        QCOMPARE_GT(overlapOf(adaptively(image, click).labels, lesion.labels(grid)), 0.8);
        Progress progress;
        const AdaptiveOptions larger{.background = 2,
                                     .candidates = {{1, nextCandidate(image, click, {}, 1, progress).value()}}};
        QCOMPARE(larger.candidates.at(1).step, 1);
        QCOMPARE_GT(overlapOf(adaptively(image, click, larger).labels, organ.labels(grid)), 0.9);

        // OUT markers on its dabs leave nothing of that choice.
        LabelMap contradicted = click;
        for (const Candidate::Dab& dab : larger.candidates.at(1).dabs) {
            contradicted = contradicted.under(clicksAt(grid.extent, {{dab.voxels.lower, 2}}));
        }
        QVERIFY(adaptively(image, contradicted, larger).labels ==
                adaptively(image, contradicted, {.background = 2}).labels);
    }

    void smallerCandidatesRunOutAndLeadBackToTheLikeliest() {
        const Volume image = noisyBalls(grid_, {{ball_.centre, 11}, {ball_.centre, 5, 125}});
        Progress progress;
        Candidate smallest{.step = -1};
        for (Candidate next = smallest; next.step != 0;
             next = nextCandidate(image, click_, {.candidates = {{1, next}}}, 1, progress).value()) {
            smallest = next;
            QCOMPARE_GT(smallest.step, -20);
        }
        QCOMPARE_LT(adaptively(image, click_, {.candidates = {{1, smallest}}}).labels.labelledVoxels(),
                    adaptively(image, click_).labels.labelledVoxels() * 3 / 4);
    }

    void theBorderMovesToAnEdgeThatTheBeliefJustMisses() {
        const Grid grid{{80, 40, 6}};
        const Volume image = makeVolume<float>(grid, [](Index3 voxel) { return voxel[0] < 41 ? 100 : 0; });
        const adaptive::Field field{{39.5, 19.5, 2.5}, {40, 20, 3}, 8};
        const auto logitAt = [&](const Index3& cell) { return 0.3 * (39.5 - field.voxelAt(0, cell[0])); };
        QVERIFY(settledOn(image, field, logitAt, {{Box{{3, 3, 3}, {4, 4, 4}}}, {}}) ==
                LabelMap::fromBox(grid.extent, {{0, 0, 0}, {41, 40, 6}}, 1));
    }

    void noiseDoesNotFrayABorderThatTheBeliefIsUnsureOf() {
        const Grid grid{{32, 32, 32}};
        Random random(2);
        const Volume image = makeVolume<float>(grid, [&](Index3) { return random.between(0, 100); });
        const adaptive::Field field{{15.5, 15.5, 15.5}, {20, 20, 20}, 40};
        const LabelMap found =
            settledOn(image, field, [&](const Index3& cell) { return 0.15 * (15.5 - field.voxelAt(0, cell[0])); });
        const LabelMap surely = LabelMap::fromBox(grid.extent, {{0, 0, 0}, {14, 32, 32}}, 1);
        QVERIFY(found.within(surely) == surely);
        QVERIFY(found.within(LabelMap::fromBox(grid.extent, {{18, 0, 0}, {32, 32, 32}}, 1)).labelledVoxels() == 0);
    }

    void aThickSliceIsNotFloodedFromItsNeighbours() {
        Grid grid{{8, 8, 4}};
        // The image's only edge lies a slice beyond the belief's border.
        const auto slicesFound = [&] {
            const Volume image = makeVolume<float>(grid, [](Index3 voxel) { return voxel[2] < 3 ? 100 : 0; });
            const auto logitAt = [](const Index3& cell) { return std::array{6.0, 6.0, -0.2, -6.0}[cell[2]]; };
            return settledOn(image, {{3.5, 3.5, 1.5}, {4, 4, 2}, 4}, logitAt).labelledVoxels() / 64;
        };
        QCOMPARE(slicesFound(), 3U);
        grid.spacing[2] = 8;
        QCOMPARE(slicesFound(), 2U);
    }

    void markedPiecesMatchAFlood() {
        Random random(4);
        // The last has rows that span two chunks.
        for (const Extent extent : {Extent(9, 7, 5), Extent(1, 12, 9), Extent(30, 1, 1), Extent(301, 75, 3)}) {
            const LabelMap labels = makeLabels(extent, [&](Index3) { return std::min(random.between(0, 4), 2); });
            const LabelMap markers = makeLabels(extent, [&](Index3) { return random.chance(0.03) ? 1 : 0; });
            QVERIFY(dense(markedPieces(labels, markers)) == floodedFrom(markers, labels));
        }
    }

    void explainsWhatItCannotDo() {
        const auto errorWith = [&](const LabelMap& markers, const AdaptiveOptions& options) {
            return errorOf([&] { return adaptively(image_, markers, options); });
        };
        VERIFY_CONTAINS(errorWith(LabelMap(grid_.extent), {}), "no markers");
        VERIFY_CONTAINS(errorWith(LabelMap(Extent(2, 2, 2)), {}), "same size");
        VERIFY_CONTAINS(errorWith(click_, {.furtherImages = {rowOf<float>({1})}}), "same size");
        VERIFY_CONTAINS(errorWith(click_, {.box = Box{{0, 0, 0}, {4, 4, 4}}}), "outside the box");
        VERIFY_CONTAINS(errorWith(click_, {.box = Box{{50, 0, 0}, {54, 4, 4}}}), "outside the image");
        VERIFY_CONTAINS(errorWith(click_, {.mask = LabelMap(grid_.extent)}), "outside the mask");
        const auto onlyOut = adaptively(image_, click_, {.background = 1});
        QVERIFY(onlyOut.labels.empty());
        VERIFY_CONTAINS(QString::fromStdString(onlyOut.warnings.at(0)), "no object");
    }

    void canBeCancelled() {
        Progress progress;
        progress.cancel();
        QVERIFY_THROWS_EXCEPTION(Cancelled, (void)segmentAdaptively(image_, click_, {}, progress));
    }
};

TARN_SUITE("adaptive_segmentation", AdaptiveSegmentationTest)

} // namespace tarn::test

#include "adaptive_segmentation_test.moc"
