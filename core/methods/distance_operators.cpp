#include "core/methods/operator.hpp"
#include "core/operators/distance.hpp"

namespace tarn {
namespace {

Parameter metricParameter() {
    return {.id = "metric",
            .type = Parameter::Type::Flag,
            .option = {"--propagated", "the propagated approximation, whose zones are connected"},
            .byDefault = 0,
            .choices = {{"", "Exact Euclidean"}, {"", "Propagated: zones are connected"}, {"", "Chamfer"}},
            .control = {"Distance"}};
}

} // namespace

Operator distanceOperator() {
    using enum Operator::Gives;
    return {.id = "distance",
            .menuText = "Dis&tance",
            .help = "Shows each voxel's distance from the active object, in millimetres.",
            .takes = Operator::Takes::Object,
            .variants = {{"distance", Measurement},
                         {"chamfer", Measurement, {{"metric", static_cast<int>(Metric::Chamfer)}}}},
            .parameters = {metricParameter()},
            .apply = [](const OperatorInput& input, const OperatorContext& context) -> OperatorResult {
                return {distanceTo(input.labels, input.image.grid(), input.values.get<Metric>("metric"), context)};
            }};
}

Operator zonesOperator() {
    const Parameter result{
        .id = "result",
        .type = Parameter::Type::Choice,
        .choices = {{"", "Voronoi regions, in place of the labels"}, {"", "Their borders (SKIZ), as a new object"}},
        .control = {"Result"}};
    return {.id = "zones",
            .menuText = "Influence &Zones",
            .help = "A zone is all that lies nearest to one object, or to one piece if there is just one object.",
            .takes = Operator::Takes::Labels,
            .ifMissing = "Zones are measured from the labels, and there are none yet.",
            .variants = {{"voronoi", Operator::Gives::Labels, {{"result", 0}}, "Voronoi Regions"},
                         {"skiz", Operator::Gives::Object, {{"result", 1}}, "SKIZ"}},
            .parameters = {result, metricParameter()},
            .apply = [](const OperatorInput& input, const OperatorContext& context) -> OperatorResult {
                const Grid& grid = input.image.grid();
                const LabelMap zones = influenceZones(separateSites(input.labels, grid, context.progress), grid,
                                                      input.values.get<Metric>("metric"), context);
                return {input.values.get("result") == 0 ? zones : bordersOfZones(zones)};
            }};
}

} // namespace tarn
