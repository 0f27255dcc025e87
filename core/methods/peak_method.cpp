#include "core/methods/marker_method.hpp"
#include "core/operators/marker_operators.hpp"

namespace tarn {
namespace {

MarkerMethod::ForestMaker peakForests(const SegmentationProblem& problem, MemoryMeter& meter) {
    return floodForests([&](Progress& progress) { return gradientHeights(problem, meter, progress); }, problem.domain(),
                        meter, WatershedForest::Order::Raster);
}

} // namespace

MarkerMethod peakMethod() {
    const Parameter gradient{.id = "gradient",
                             .type = Parameter::Type::Flag,
                             .option = {"--gradient", "flood the image's gradient instead of the image"},
                             .byDefault = 0,
                             .projectKey = "gradient",
                             .control = {.suggest = [](ValueRange) { return 1; }}};
    const Parameter impose{.id = "imposeMarkers",
                           .type = Parameter::Type::Flag,
                           .option = {"--no-imposition", "a marker may be flooded by one in a deeper basin"},
                           .byDefault = 1,
                           .projectKey = "impose_markers",
                           .control = {"Impose markers", "Otherwise a marker may be flooded by one in a deeper basin"}};
    return {.name = "peak",
            .title = "Watershed of the gradient",
            .advice = "The classic watershed. Smooth a noisy scan first.",
            .parameters = {smoothingParameter(), gradient, impose},
            .segment =
                onGraph([](const auto& problem, const auto& seeds, const auto& run, auto& meter, auto& progress) {
                    return floodPeaks(problem, seeds, run.wantCosts, meter, progress);
                }),
            .forests = peakForests,
            // A forest has 16-bit costs, and roots that nothing floods.
            .previewsOnRequest = [](const SegmentationSettings& s) { return s.takeGradient && s.imposeMarkers; }};
}

} // namespace tarn
