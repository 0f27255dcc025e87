#pragma once

#include "core/io/project/project_file.hpp"
#include "tests/support/volumes.hpp"

namespace tarn::test {

/// The scan of tests/data/version-1.tarn, which expects it beside itself as scan.nii.
inline Volume sampleScan() {
    return makeVolume<std::int16_t>({{8, 4, 2}, {1, 2, 3}, {5, 6, 7}}, [](Index3 v) { return v[0] < 3 ? 10 : 90; });
}

/// What that file holds. Neither may ever change.
inline Worksheet sampleSheet() {
    const Extent extent = sampleScan().extent();
    Worksheet sheet(extent);
    sheet.table = {{{4, {"Leber \"ü\"", {1, 2, 3}}}, {70'000, {"unused", {250, 0, 0}}}}, 9};
    sheet.objects.commit(4, Mask::ofBox(extent, {{0, 0, 0}, {3, 3, 2}}));
    sheet.settings = {.box = Box{{0, 0, 0}, {8, 3, 2}}, .smoothingMillimetres = 0.25, .weighBySpacing = true};
    MarkerRun run(sheet.exclusiveLabels(), sheet.settings);
    run.state = MarkerRun::State::Exact;
    run.start = LabelMap(extent);
    run.markers = makeLabels(extent, [](Index3 v) { return std::array{4, 0, 0, 0, 0, 0, 9, 0}[v[0]]; });
    sheet.markerRuns.emplace(RunKey(), run);
    Hierarchy hierarchy = assembleHierarchy(makeVolume<Label>(sampleScan().grid(), [](Index3 v) { return v[0] / 2; }),
                                            {{1, 2, 0.75F}, {2, 3, 0.5F}});
    hierarchy.regionGraph = hierarchy.tree;
    sheet.hierarchy = std::make_shared<const Hierarchy>(hierarchy);
    sheet.proofreading = {{{{1, 3, 1}}, {1}}, {{2, "axon"}}, {3}};
    return sheet;
}

/// What tests/data/version-2.tarn holds, for the same scan.
inline Worksheet sampleSheetOfVersionTwo() {
    const Extent extent = sampleScan().extent();
    Worksheet sheet = sampleSheet();
    sheet.commit(70'000, MaskEdit::adding(Mask::ofBox(extent, {{5, 0, 0}, {7, 2, 1}})));
    sheet.commit(4, MaskEdit::removing(Mask::ofBox(extent, {{0, 0, 0}, {2, 1, 2}})));
    sheet.objects.setLocked(70'000, true);
    sheet.rulers = {{{1, 3}, {Vec3(0.5, 3, 0), Vec3(7, 3, 1.25)}}};
    sheet.settings = {.method = SegmentationMethod::Peak, .takeGradient = true, .imposeMarkers = false};
    sheet.filtered = std::make_shared<const FilteredImage>(
        FilteredImage{makeVolume<float>(sampleScan().grid(), [](Index3 v) { return v[0] / 4.0; }), "Distance", false});
    MarkerRun& run = sheet.markerRuns.at({});
    run.follow(sheet.exclusiveLabels(), 9);
    run.settings = sheet.settings;
    run.settings.filtered = sheet.filtered;
    Hierarchy parcels = *sheet.hierarchy;
    parcels.isParcellation = true;
    sheet.hierarchy = std::make_shared<const Hierarchy>(parcels);
    return sheet;
}

/// What tests/data/version-3.tarn holds.
inline Worksheet sampleSheetOfVersionThree() {
    Worksheet sheet = sampleSheetOfVersionTwo();
    SegmentationSettings& ofRun = sheet.markerRuns.at({}).settings;
    sheet.settings.method = ofRun.method = SegmentationMethod::Adaptive;
    ofRun.candidates = {{1, {-2, {{{{0, 1, 0}, {2, 2, 1}}, 1.5}}}}, {7, {.step = 1}}};
    return sheet;
}

/// What tests/data/version-4.tarn holds.
inline Worksheet sampleSheetOfVersionFour() {
    const Extent extent = sampleScan().extent();
    Worksheet sheet = sampleSheetOfVersionThree();
    sheet.labelFiles = {"organs.nii.gz"};
    sheet.earlierScan = "March";
    sheet.table.setStyle(5, {"Tumour", {9, 8, 7}});
    sheet.objects.allowOverlap(5);
    const Mask tumour = Mask::ofBox(extent, {{1, 1, 0}, {6, 3, 1}});
    sheet.objects.commit(5, tumour);
    sheet.objects.commit(4, tumour, {}, Frame{1});
    sheet.objects.setCarriedMark(4, CarriedMark{.confidence = 0.75}, Frame{1});
    sheet.objects.setDetails(
        5, {.type = "GTV", .opacityPercent = 40, .outlineOnly = true, .earlierSize = ObjectSize{1.5, 2, 3}});
    const Mask click = Mask::ofBox(extent, {{2, 1, 0}, {3, 2, 1}});
    const std::array<Prompt, 6> prompts{
        BoxPrompt{{{1, 0, 0}, {7, 4, 1}}}, StrokePrompt{click, false},   Resize::Smaller, Resize::Larger,
        StrokePrompt{click, true},         OutlinePrompt{{2, 0}, tumour}};
    for (const Prompt& prompt : prompts) {
        sheet.objects.addPrompt(5, {std::make_shared<const Prompt>(prompt)});
    }
    return sheet;
}

} // namespace tarn::test
