#pragma once

#include "core/io/project/project_file.hpp"
#include "tests/support/volumes.hpp"

namespace tarn::test {

/// The scan of tests/data/version-1.tarn, which expects it beside itself as scan.nii.
inline Volume sampleScan() {
    return makeVolume<std::int16_t>({{8, 4, 2}, {1, 2, 3}, {5, 6, 7}}, [](Index3 v) { return v[0] < 3 ? 10 : 90; });
}

/// What that file holds. Neither may ever change.
inline Annotation sampleAnnotation() {
    const Extent extent = sampleScan().extent();
    Annotation a;
    a.markers = makeLabels(extent, [](Index3 v) { return std::array{4, 0, 0, 0, 0, 0, 9, 0}[v[0]]; });
    a.labels = makeLabels(extent, [](Index3 v) { return v[0] < 3 && v[1] < 3 ? 4 : 0; });
    a.edits = HandEdits(extent);
    a.table = {{{4, {"Leber \"ü\"", {1, 2, 3}}}, {70'000, {"unused", {250, 0, 0}}}}, 9};
    a.settings = {.box = Box{{0, 0, 0}, {8, 3, 2}}, .smoothingMillimetres = 0.25, .weighBySpacing = true};
    a.source = a.sourceNow(LabelSource::Kind::Exact);
    Hierarchy hierarchy = assembleHierarchy(makeVolume<Label>(sampleScan().grid(), [](Index3 v) { return v[0] / 2; }),
                                            {{1, 2, 0.75F}, {2, 3, 0.5F}});
    hierarchy.regionGraph = hierarchy.tree;
    a.hierarchy = std::make_shared<const Hierarchy>(hierarchy);
    a.proofreading = {{{{1, 3, 1}}, {1}}, {{2, "axon"}}, {3}};
    return a;
}

/// What tests/data/version-2.tarn holds, for the same scan.
inline Annotation sampleAnnotationOfVersionTwo() {
    const Extent extent = sampleScan().extent();
    Annotation a = sampleAnnotation();
    a.addByHand(LabelMap::fromBox(extent, {{5, 0, 0}, {7, 2, 1}}, 1), 70'000);
    a.eraseByHand(LabelMap::fromBox(extent, {{0, 0, 0}, {2, 1, 2}}, 1), 4);
    a.edits.base = LabelMap::fromBox(extent, {{0, 0, 0}, {2, 2, 2}}, 4);
    a.setLocked(70'000, true);
    a.rulers = {{{1, 3}, {Vec3(0.5, 3, 0), Vec3(7, 3, 1.25)}}};
    a.settings = {.method = SegmentationMethod::Peak, .takeGradient = true, .imposeMarkers = false};
    a.settings.filtered = std::make_shared<const FilteredImage>(
        FilteredImage{makeVolume<float>(sampleScan().grid(), [](Index3 v) { return v[0] / 4.0; }), "Distance", false});
    a.source = a.sourceNow(LabelSource::Kind::Exact);
    Hierarchy parcels = *a.hierarchy;
    parcels.isParcellation = true;
    a.hierarchy = std::make_shared<const Hierarchy>(parcels);
    return a;
}

} // namespace tarn::test
