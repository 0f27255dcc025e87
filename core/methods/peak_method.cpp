#include "core/methods/marker_method.hpp"
#include "core/operators/marker_operators.hpp"

namespace tarn {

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
    return {"peak",
            "Watershed of the gradient",
            "The classic watershed. Smooth a noisy scan first.",
            {smoothingParameter(), gradient, impose},
            onGraph([](const auto& problem, const auto& seeds, const auto& run, auto& meter, auto& progress) {
                return floodPeaks(problem, seeds, run.wantCosts, meter, progress);
            })};
}

} // namespace tarn
