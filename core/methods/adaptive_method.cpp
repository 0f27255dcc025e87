#include "core/adaptive/adaptive_segmentation.hpp"
#include "core/methods/local_correction.hpp"
#include "core/methods/marker_method.hpp"

namespace tarn {
namespace {

AdaptiveOptions adaptiveOptionsOf(const SegmentationSettings& settings) {
    return {settings.background, settings.box, settings.mask, settings.candidates, settings.guideVolumes()};
}

MarkerMethod::Segment adaptiveWith(std::shared_ptr<AdaptiveCache> cache) {
    return
        [cache = std::move(cache)](const Volume& image, const LabelMap& markers, const SegmentationSettings& settings,
                                   Progress& progress, const SegmentationRun&) -> Segmentation {
            const auto found = segmentAdaptively(image, markers, adaptiveOptionsOf(settings), progress, cache.get());
            return {found.labels, std::nullopt, {found.seconds, {}, found.workingBytes}, found.warnings};
        };
}

} // namespace

MarkerMethod adaptiveMethod() {
    return {.name = "adaptive",
            .title = "Adaptive",
            .advice = "For organs and tumours, from one click.",
            .parameters = {},
            .segment = adaptiveWith(nullptr),
            .follower = [] { return adaptiveWith(std::make_shared<AdaptiveCache>()); },
            .updatesExactly = true,
            .liveBytesPerVoxel = [](const SegmentationSettings&) { return 0.0; },
            .nextCandidate =
                [](const auto& image, const auto& markers, const auto& settings, Label object, auto& progress) {
                    return nextCandidate(image, markersOfNewObjects(markers, settings), adaptiveOptionsOf(settings),
                                         object, progress);
                }};
}

} // namespace tarn
