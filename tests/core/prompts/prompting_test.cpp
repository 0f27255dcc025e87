#include "core/prompts/prompting.hpp"
#include "core/volume/parallel.hpp"
#include "tests/support/suite.hpp"
#include "tests/support/volumes.hpp"

// The promises hold for any weights, and the accuracy for any good ones.
namespace tarn::test {
namespace {

Mask ballMask(const Extent& extent, const Index3& centre, double radius) {
    return Mask::of(ballAt(extent, centre, radius));
}

/// Later masks lie over earlier ones.
Volume noisyPicture(const Extent& extent, const std::vector<std::pair<Mask, float>>& tones) {
    Random random(1);
    return makeVolume<float>({extent}, [&](Index3 voxel) {
        float value = 0;
        for (const auto& [mask, tone] : tones) {
            value = mask.contains(voxel) ? tone : value;
        }
        return value + static_cast<float>(random.between(-10, 10));
    });
}

double agreementOf(const Mask& found, const Mask& truth) {
    return diceOf(found.labels(), truth.labels());
}

} // namespace

class PromptingTest : public Suite {
    Q_OBJECT

    const Extent extent_{64, 40, 36};
    const Mask left_ = ballMask(extent_, {18, 20, 18}, 12);
    const Mask right_ = ballMask(extent_, {48, 20, 18}, 8);
    const Volume image_ = noisyPicture(extent_, {{left_, 100}, {right_, 100}});

    [[nodiscard]] StrokePrompt click(const Index3& voxel, bool inside = true) const {
        return {Mask::ofVoxels(extent_, {&voxel, 1}), inside};
    }
    [[nodiscard]] OutlinePrompt outlineOf(const Mask& mask, const Slice& slice) const {
        return {slice, mask.intersected(slice.of(extent_))};
    }
    [[nodiscard]] Mask answer(const Mask& mask, const Prompt& prompt, const std::vector<Prompt>& earlier = {}) const {
        MemoryMeter meter;
        Progress progress;
        return answerPrompt({&image_, 1}, mask, earlier, prompt, {meter, progress});
    }
    static MaskChange apply(Objects& objects, Label object, const Prompt& prompt, const Volume& image) {
        MemoryMeter meter;
        Progress progress;
        return applyPrompt(objects, object, prompt, {&image, 1}, {meter, progress});
    }

private slots:
    void eachKindOfFirstPromptFindsTheObject() {
        const Mask none(extent_);
        QCOMPARE_GT(agreementOf(answer(none, click({20, 18, 17})), left_), 0.93);
        QCOMPARE_GT(agreementOf(answer(none, BoxPrompt{{{5, 7, 18}, {32, 34, 19}}}), left_), 0.93);
        const Box whole{{39, 11, 9}, {58, 30, 26}};
        const Mask boxed = answer(none, BoxPrompt{whole});
        QCOMPARE_GT(agreementOf(boxed, right_), 0.9);
        QVERIFY(boxed.intersected(whole) == boxed);
        QVERIFY(answer(none, click({20, 18, 17}, false)).empty());
    }

    void aSharpShapeOnAnEvenBackgroundIsFoundWhole() {
        Random random(3);
        for (const float tone : {200.0F, -100.0F, 3000.0F, 1.0F}) {
            const Index3 centre = random.voxel(Extent(20, 8, 6)) + Index3{22, 16, 15};
            const Mask block = Mask::ofBox(extent_, Box{centre, centre + Index3{1, 1, 1}}.grown(random.between(4, 9)));
            const Mask shape = tone > 100 ? ballMask(extent_, centre, random.between(5, 12)) : block;
            const Volume image = makeVolume<float>({extent_}, [&](Index3 at) { return shape.contains(at) ? tone : 0; });
            Objects objects(extent_);
            apply(objects, 1, click(centre), image);
            QCOMPARE_GT(agreementOf(objects.maskOf(1), shape), 0.98);
        }
    }

    void aBoxRoundAFaintObjectDoesNotGiveTheBody() {
        const Extent extent(96, 96, 80);
        const Mask faint = ballMask(extent, {52, 44, 40}, 4);
        const Volume image = noisyPicture(extent, {{ballMask(extent, {48, 48, 40}, 36), 1000}, {faint, 1004}});
        Objects objects(extent);
        apply(objects, 1, BoxPrompt{{{47, 39, 40}, {58, 50, 41}}}, image);
        QCOMPARE_LT(objects.maskOf(1).voxelCount(), 20 * faint.voxelCount());
    }

    void anOutlineIsKeptExactlyOnASliceOfAnyAxis() {
        // The outline has a dent that the image does not show.
        const Mask dented = left_.minus(ballMask(extent_, {18, 31, 18}, 3)).minus(ballMask(extent_, {29, 20, 18}, 3));
        for (const Slice slice : {Slice{0, 18}, Slice{1, 20}, Slice{2, 18}}) {
            const OutlinePrompt outline = outlineOf(dented, slice);
            const Mask found = answer(Mask(extent_), outline);
            QVERIFY(found.intersected(slice.of(extent_)) == outline.region);
            QCOMPARE_GT(agreementOf(found, left_), 0.9);
        }
    }

    void aClickBringsBackAMissingLobe() {
        const Mask start = left_.intersected(Box{{0, 0, 0}, {20, 40, 36}});
        QCOMPARE_GT(agreementOf(answer(start, click({25, 20, 18})), left_), 0.95);
    }

    void aClickTakesALeakAwayAndLeavesTheRest() {
        const Mask leak = ballMask(extent_, {31, 9, 18}, 8).minus(left_);
        const Mask mended = answer(left_.united(leak), click({33, 7, 18}, false));
        QCOMPARE_LT(mended.intersected(leak).voxelCount(), leak.voxelCount() / 8);
        const Box farSide{{0, 0, 0}, {12, 40, 36}};
        QVERIFY(mended.intersected(farSide) == left_.intersected(farSide));
    }

    void aClickAtTheBorderChangesOnlyWhatIsNearIt() {
        // The click reaches a voxel and a half from the border, so nothing beyond four times that and a rim may change.
        const Mask grown = answer(ballMask(extent_, {18, 20, 18}, 2), click({21, 20, 18}));
        QVERIFY(grown.minus(ballMask(extent_, {18, 20, 18}, 10.5)).empty());
        const Mask core = ballMask(extent_, {18, 20, 18}, 4);
        QCOMPARE_GT(agreementOf(answer(core, click({28, 20, 18})), left_), 0.9);
    }

    void aSecondLesionIsAddedByAClickOrABox() {
        for (const Prompt& prompt : {Prompt(click({48, 20, 18})), Prompt(BoxPrompt{{{39, 11, 18}, {58, 30, 19}}})}) {
            const Mask both = answer(left_, prompt);
            QVERIFY(left_.minus(both).empty());
            QCOMPARE_GT(agreementOf(both.minus(left_), right_), 0.9);
        }
    }

    void aLaterOutlineAddsAndRemovesNearItsSlice() {
        const Mask shifted = ballMask(extent_, {48, 24, 18}, 8);
        const Mask farPiece = Mask::ofBox(extent_, {{46, 18, 32}, {50, 22, 35}});
        const OutlinePrompt outline = outlineOf(right_, {2, 18});
        const Mask mended = answer(shifted.united(farPiece), outline);
        QVERIFY(mended.intersected(outline.slice.of(extent_)) == outline.region);
        QVERIFY(farPiece.minus(mended).empty());
        QCOMPARE_GT(agreementOf(mended.minus(farPiece), right_), agreementOf(shifted, right_) + 0.15);
    }

    void anEarlierOutlineHoldsUntilItIsDrawnOver() {
        const Mask half = left_.intersected(Box{{0, 0, 0}, {18, 40, 36}});
        const OutlinePrompt outline = outlineOf(half, {2, 18});
        const Box slice = outline.slice.of(extent_);
        QVERIFY(answer(half, click({24, 20, 21}), {outline}).intersected(slice) == outline.region);
        QCOMPARE_GT(answer(half, click({24, 20, 18}), {outline}).intersected(slice).voxelCount(),
                    outline.region.voxelCount() + 20);
    }

    void randomClicksKeepThePromise() {
        Random random(5);
        Objects objects(extent_);
        objects.commit(1, left_);
        std::map<Index3, bool> said;
        for (int step = 0; step < 10; ++step) {
            const Index3 voxel = random.voxel(Extent(24, 24, 24)) + Index3{6, 8, 6};
            const Mask before = objects.maskOf(1);
            const bool inside = step == 4 ? before.contains(voxel) : !before.contains(voxel);
            const MaskChange change = apply(objects, 1, click(voxel, inside), image_);
            const Mask changed = change.gained.united(change.lost);
            QVERIFY((inside ? change.lost : change.gained).empty());
            QVERIFY(changed.piecesMeeting(click(voxel).voxels) == changed);
            QCOMPARE(change.empty(), step == 4);
            said[voxel] = inside;
            for (const auto& [earlier, isInside] : said) {
                QCOMPARE(objects.maskOf(1).contains(earlier), isInside);
            }
        }
        QCOMPARE(objects.promptsOf(1).size(), 10U);
    }

    void threadsDoNotMatter() {
        const auto twoClicks = [&] { return answer(answer(Mask(extent_), click({20, 18, 17})), click({33, 20, 18})); };
        const Mask onAll = twoClicks();
        const ThreadLimit limit(1);
        QVERIFY(twoClicks() == onAll);
    }

    TARN_SLOW void stepsToALargerCandidateAndBack() {
        const Mask organ = ballMask(extent_, {30, 20, 18}, 16);
        const Mask lesion = ballMask(extent_, {34, 20, 18}, 5);
        const Volume image = noisyPicture(extent_, {{organ, 100}, {lesion, 170}});
        Objects objects(extent_);
        apply(objects, 1, click({34, 20, 18}), image);
        const Mask first = objects.maskOf(1);
        QCOMPARE_GT(agreementOf(first, lesion), 0.8);
        QVERIFY(apply(objects, 1, Resize::Larger, image).lost.empty());
        QCOMPARE_GT(agreementOf(objects.maskOf(1), organ), 0.9);
        apply(objects, 1, Resize::Smaller, image);
        QVERIFY(objects.maskOf(1) == first);
    }

    void aPromptTakesOnlyFromTheObjectsThatItLiesIn() {
        const Mask cap = left_.intersected(Box{{24, 0, 0}, {64, 40, 36}});
        Objects objects(extent_);
        objects.commit(2, cap);
        const MaskChange beside = apply(objects, 1, click({16, 20, 18}), image_);
        QVERIFY(objects.maskOf(2) == cap && !beside.refused.empty());
        QVERIFY(apply(objects, 1, click({27, 20, 18}), image_).takenFrom.contains(2));

        objects.setLocked(1, true);
        const Mask locked = objects.maskOf(1);
        const MaskChange refused = apply(objects, 3, click({14, 20, 18}), image_);
        QVERIFY(objects.maskOf(1) == locked);
        VERIFY_CONTAINS(warningAbout(click({14, 20, 18}), refused).value_or("").c_str(), "belongs to other objects");
    }

    void aBadPromptChangesNothing() {
        Objects objects(extent_);
        const Objects before = objects;
        const auto errorFor = [&](const Prompt& prompt) { return errorOf([&] { apply(objects, 1, prompt, image_); }); };
        VERIFY_CONTAINS(errorFor(StrokePrompt{Mask(extent_)}), "the stroke is empty");
        VERIFY_CONTAINS(errorFor(StrokePrompt{Mask::ofBox({2, 2, 2}, {{0, 0, 0}, {1, 1, 1}})}), "2 × 2 × 2");
        VERIFY_CONTAINS(errorFor(BoxPrompt{{{5, 5, 5}, {65, 9, 6}}}), "(64, 8, 5) lies outside");
        VERIFY_CONTAINS(errorFor(BoxPrompt{{{5, 5, 5}, {9, 9, 5}}}), "the box is empty");
        VERIFY_CONTAINS(errorFor(OutlinePrompt{{2, 3}, Mask(extent_)}), "the outline is empty");
        VERIFY_CONTAINS(errorFor(OutlinePrompt{{2, 18}, left_}), "one slice");
        VERIFY_CONTAINS(errorFor(Resize::Larger), "still empty");
        MemoryMeter meter;
        Progress cancelled;
        cancelled.cancel();
        const auto applyCancelled = [&] {
            applyPrompt(objects, 1, click({20, 18, 17}), {&image_, 1}, {meter, cancelled});
        };
        QVERIFY_THROWS_EXCEPTION(Cancelled, applyCancelled());
        QVERIFY(objects == before);
    }
};

TARN_SUITE("prompting", PromptingTest)

} // namespace tarn::test

#include "prompting_test.moc"
