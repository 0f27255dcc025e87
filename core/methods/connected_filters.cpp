#include "core/methods/operator.hpp"
#include "core/operators/reconstruction.hpp"

namespace tarn {

Operator heightOperator(Polarity polarity) {
    const bool dark = polarity == Polarity::Basins;
    const Parameter height{.id = "height",
                           .option = {"--height", "the depth or height that counts as noise", true},
                           .control = {.label = "Height",
                                       .suggest = [](ValueRange contrast) { return contrast.width() / 10; },
                                       .isVoxelValue = true}};
    return {.id = dark ? "hMinima" : "hMaxima",
            .menuText = dark ? "H-&Minima" : "H-Ma&xima",
            .help = std::string(dark ? "Dark spots that are shallower" : "Bright spots that are lower") +
                    " than this vanish. No edge moves.",
            .variants = {{dark ? "h-minima" : "h-maxima"}},
            .parameters = {connectivityParameter(), height},
            .apply = [polarity](const OperatorInput& input, const OperatorContext& context) -> OperatorResult {
                return {suppressExtrema(input.image, input.values.get("height"), polarity, context)};
            }};
}

Operator areaOperator(Polarity polarity) {
    const bool dark = polarity == Polarity::Basins;
    const Parameter size{.id = "size",
                         .type = Parameter::Type::Whole,
                         .option = {"--size", "the fewest voxels that a dome or basin keeps", true},
                         .unit = "voxels",
                         .range = {1, INFINITY},
                         .byDefault = 100,
                         .control = {"Size"}};
    return {.id = dark ? "areaClosing" : "areaOpening",
            .menuText = dark ? "Area &Closing" : "Area &Opening",
            .help = std::string(dark ? "Dark" : "Bright") + " spots that are smaller than this vanish. No edge moves.",
            .variants = {{dark ? "area-closing" : "area-opening"}},
            .parameters = {connectivityParameter(), size},
            .apply = [polarity](const OperatorInput& input, const OperatorContext& context) -> OperatorResult {
                return {levelSmall(input.image, input.values.get<std::size_t>("size"), polarity, context)};
            }};
}

Operator enclosedOperator(Polarity polarity) {
    const bool dark = polarity == Polarity::Basins;
    return {.id = dark ? "closeHoles" : "removeDomes",
            .menuText = dark ? "Close &Holes" : "Remove &Domes",
            .variants = {{dark ? "fill-holes" : "remove-domes"}},
            .parameters = {connectivityParameter()},
            .apply = [polarity](const OperatorInput& input, const OperatorContext& context) -> OperatorResult {
                return {levelEnclosed(input.image, polarity, context)};
            }};
}

Operator reconstructionOperator() {
    const Parameter marker{
        .id = "marker", .type = Parameter::Type::Image, .option = {"--marker", "the marker image", true}};
    const Parameter kind{.id = "kind",
                         .type = Parameter::Type::Choice,
                         .option = {"--kind", "the kind"},
                         .byDefault = 0,
                         .choices = {{"superior", "Superior: keep only the marked dark parts"},
                                     {"inferior", "Inferior: keep only the marked bright parts"},
                                     {"local", "Local: fill the marked dark parts to a level"}},
                         .control = {"Kind"}};
    const Parameter level{.id = "level",
                          .range = {-1e15, 1e15},
                          .onlyWith = {{"kind", static_cast<int>(Reconstruction::Local)}},
                          .control = {.label = "Level", .suggest = &ValueRange::centre, .isVoxelValue = true}};
    return {.id = "reconstruct",
            .menuText = "&Reconstruction",
            .help = "Starts from the active object's IN markers.",
            .takes = Operator::Takes::Markers,
            .ifMissing = "A reconstruction starts from the active object's IN markers. Paint one first.",
            .variants = {{"reconstruct"}},
            .parameters = {connectivityParameter(), marker, kind, level},
            .apply = [](const OperatorInput& input, const OperatorContext& context) -> OperatorResult {
                const auto chosen = input.values.get<Reconstruction>("kind");
                auto start = input.values.find<Volume>("marker");
                if (!start) {
                    start = markerOn(input.labels, input.image, input.values.find<double>("level"));
                } else if (chosen == Reconstruction::Local) {
                    start = withoutZeros(*start);
                }
                return {reconstruct(input.image, *start, chosen, context)};
            }};
}

} // namespace tarn
