#include "core/filters/gradient.hpp"
#include "core/methods/operator.hpp"
#include "core/operators/minima.hpp"

namespace tarn {

Operator extremaOperator() {
    const Parameter polarity{.id = "polarity",
                             .type = Parameter::Type::Choice,
                             .choices = {{"", "Minima"}, {"", "Maxima"}},
                             .control = {"Find"}};
    const Parameter ties{
        .id = "ties",
        .type = Parameter::Type::Choice,
        .option = {"--ties", "mark every voxel of each, or just one"},
        .byDefault = 0,
        .choices = {{"fifo", "Every voxel (first in, first out)"}, {"lifo", "One voxel of each (last in, first out)"}},
        .control = {"Mark"}};
    return {.id = "extrema",
            .menuText = "Regional M&inima or Maxima",
            .title = "Regional Extrema",
            .help = "They become a new object.",
            .variants = {{"minima", Operator::Gives::Object, {{"polarity", 0}}, "Minima"},
                         {"maxima", Operator::Gives::Object, {{"polarity", 1}}, "Maxima"}},
            .parameters = {connectivityParameter(), polarity, ties},
            .apply = [](const OperatorInput& input, const OperatorContext& context) -> OperatorResult {
                return {regionalMinima(input.image, input.values.get<Ties>("ties"),
                                       input.values.get<Polarity>("polarity"), context)};
            }};
}

Operator gradientOperator() {
    return {.id = "gradient",
            .menuText = "&Gradient",
            .variants = {{"", Operator::Gives::OtherUnits}},
            .apply = [](const OperatorInput& input, const OperatorContext& context) -> OperatorResult {
                return {smoothGradient(input.image, context.progress)};
            }};
}

Operator watershedOperator() {
    const Parameter relief{.id = "relief",
                           .type = Parameter::Type::Flag,
                           .option = {"--gradient", "flood the image's gradient"},
                           .byDefault = 1,
                           .choices = {{"", "The image's gradient"}, {"", "The image as it is"}},
                           .control = {.label = "Flood", .suggest = [](ValueRange) { return 0; }}};
    const Parameter depth{
        .id = "height",
        .option = {"--height", "the depth or height that counts as noise"},
        .byDefault = 0,
        .control = {.label = "Least depth", .suggest = [](ValueRange contrast) { return contrast.width() / 100; }}};
    return {.id = "minimaWatershed",
            .menuText = "&Watershed from Minima",
            .help = "The basins become the segments of the Tree panel, where they can be merged.",
            .variants = {{"watershed", Operator::Gives::Segments}},
            .parameters = {connectivityParameter(), relief, depth},
            .apply = [](const OperatorInput& input, const OperatorContext& context) -> OperatorResult {
                const bool gradient = input.values.get("relief") == 0;
                const Components basins = watershedFromMinima(
                    reliefForWatershed(input.image, gradient, input.values.get("height"), context), context);
                return {basins.labels, basins.count};
            }};
}

} // namespace tarn
