#include "core/methods/local_correction.hpp"

#include "core/measure/label_fit.hpp"
#include "core/methods/marker_method.hpp"
#include "tests/support/flawed_labels.hpp"
#include "tests/support/suite.hpp"

namespace tarn::test {

class LocalCorrectionTest : public Suite, FlawedLabels {
    Q_OBJECT

    static constexpr Label kOut = 255;

    [[nodiscard]] LabelMap corrected(const LabelMap& before, const LabelMap& markers,
                                     SegmentationSettings settings = {.method = SegmentationMethod::Adaptive}) const {
        settings.background = kOut;
        settings.existing = {before, likelyCuts(before, markers, kOut)};
        Progress progress;
        return segmentFromMarkers(image, markers, settings, progress).labels;
    }

private slots:
    void anInMarkerAddsTheMissingPieceAndNothingElse() {
        const LabelMap after = corrected(labels, dab(kInMissing, kLiver));
        QVERIFY(shareOf(missing, after.only(kLiver)) > 0.9);
        QCOMPARE(after.within(labels), labels);
        const LabelMap gained = after.painted(labels, 0);
        QVERIFY(shareOf(gained, missing) > 0.9);
        QVERIFY(gained.painted(ballAt(extent, kInMissing, 16), 0).empty());
    }

    void anOutMarkerAloneTakesTheLeakAndNothingElse() {
        const LabelMap after = corrected(labels, dab(kInLeak, kOut));
        QVERIFY(shareOf(leak, after) < 0.1);
        QCOMPARE(labels.within(after), after);
        const LabelMap lost = labels.painted(after, 0);
        QVERIFY(shareOf(lost, leak) > 0.9);
        QVERIFY(lost.painted(ballAt(extent, kInLeak, 16), 0).empty());
    }

    void markersThatAgreeChangeNothing() {
        const LabelMap markers = dab({30, 32, 24}, kLiver).under(dab(kInStomach, kStomach)).under(dab({3, 3, 3}, kOut));
        for (const MarkerMethod& method : markerMethods()) {
            QCOMPARE(corrected(labels, markers, {.method = *methodNamed(method.name)}), labels);
        }
    }

    void aBoxBoundsTheCorrectionAndErasesNothing() {
        const Box box{{0, 0, 22}, {40, 64, 27}};
        const LabelMap after =
            corrected(labels, dab(kInMissing, kLiver), {.method = SegmentationMethod::Adaptive, .box = box});
        const LabelMap inBox = LabelMap::fromBox(extent, box, 1);
        QCOMPARE(after.painted(inBox, 0), labels.painted(inBox, 0));
        QVERIFY(shareOf(missing.within(inBox), after) > 0.9);
    }

    void aMarkerInANeighbourTakesItsPieceBack() {
        const LabelMap taken = liver.within(ballAt(extent, {48, 32, 24}, 9));
        const LabelMap after = corrected(labels.painted(taken, kStomach), dab({44, 32, 24}, kLiver));
        QVERIFY(shareOf(taken, after.only(kLiver)) > 0.85);
        QVERIFY(shareOf(stomach, after.only(kStomach)) > 0.97);
    }

    void aSecondPieceMayLieFarAway() {
        const LabelMap after = corrected(labels, dab(kInSpleen, kStomach));
        QVERIFY(diceOf(after.painted(labels, 0).only(kStomach), spleen) > 0.9);
        QCOMPARE(after.within(labels), labels);
    }

    void noMethodGivesExistingVoxelsToANewObject() {
        const LabelMap markers = dab(kInSpleen, 7).under(dab({84, 50, 24}, kOut)).under(dab(kInStomach, kOut));
        for (const MarkerMethod& method : markerMethods()) {
            const LabelMap after = corrected(labels, markers, {.method = *methodNamed(method.name)});
            QVERIFY2(after.without(7) == labels && after.at(kInSpleen) == 7, method.name.c_str());
        }
    }

    void aCacheChangesNoResult() {
        SegmentationSettings settings{.method = SegmentationMethod::Adaptive, .background = kOut};
        AdaptiveCache cache;
        Progress progress;
        LabelMap markers(extent);
        for (const LabelMap& stroke : {dab(kInMissing, kLiver), dab(kInLeak, kOut)}) {
            markers = markers.under(stroke);
            settings.existing = {labels, likelyCuts(labels, markers, kOut)};
            QCOMPARE(segmentAmongExisting(image, markers, settings, {}, progress, &cache).labels,
                     corrected(labels, markers));
        }
    }

    void labelsOfAnotherScanAreNoticed() {
        QVERIFY(!seemsMisplaced(labels, image));
        QVERIFY(seemsMisplaced(ballAt(extent, {42, 25, 22}, 15).under(ballAt(extent, {75, 45, 20}, 12, 2)), image));
        QVERIFY(!borderContrast(dab(kInLeak, 1), image));
        QVERIFY(!borderContrast(labels, makeVolume<float>({extent}, [](Index3) { return 1; })));
    }
};

TARN_SUITE("local_correction", LocalCorrectionTest)

} // namespace tarn::test

#include "local_correction_test.moc"
