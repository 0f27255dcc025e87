#include "core/methods/marker_method.hpp"
#include "core/operators/marker_operators.hpp"

namespace tarn {

MarkerMethod fuzzyMethod() {
    return {"fuzzy",
            "Fuzzy connectedness",
            "For tissue of one even brightness.",
            {smoothingParameter()},
            onGraph([](const auto& problem, const auto& seeds, const auto& run, auto& meter, auto& progress) {
                return connectFuzzily(problem, seeds, run.wantCosts, meter, progress);
            })};
}

} // namespace tarn
