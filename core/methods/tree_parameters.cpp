#include "core/methods/tree_parameters.hpp"

namespace tarn {

Parameters hierarchyParameters() {
    using Type = Parameter::Type;
    const auto affinity = [](const char* id, const char* option, const char* label, const char* help) {
        return Parameter{.id = id,
                         .option = {option, help},
                         .range = {0, 1},
                         .control = {.label = label, .tip = help, .decimals = 4, .step = 0.01}};
    };
    return {
        {.id = "invert",
         .type = Type::Flag,
         .option = {"--invert", "The values are low where the input should be high"},
         .byDefault = 0,
         .control = {"Invert the values", "For a map that is dark on the boundaries"}},
        {.id = "channels",
         .type = Type::Choice,
         .option = {"--channels", "The order of the affinity channels"},
         .byDefault = 0,
         .choices = {{"zyx", "z, y, x"}, {"xyz", "x, y, z"}},
         .control = {"Channels"}},
        affinity("high", "--high", "High", "Affinities from here up always join their voxels"),
        affinity("low", "--low", "Low", "A voxel with no affinity above this is a segment by itself"),
        {.id = "segmentMinSize",
         .type = Type::Whole,
         .option = {"--min-size", "Smaller segments join a neighbour, or else become 0"},
         .unit = "voxels",
         .range = {0, UINT32_MAX},
         .control = {"Minimum size", "Smaller segments join a neighbour, or else are left out"}},
        affinity("mergeAffinity", "--merge-affinity", "Merge affinity", "No weaker edge joins segments for their size"),
        {.id = "linkage",
         .type = Type::Choice,
         .option = {"--linkage", "Merge by the strongest edge, or by the mean of all"},
         .byDefault = 0,
         .choices = {{"single", "Single: the strongest edge"}, {"mean", "Mean affinity: resists leaks"}},
         .control = {.label = "Linkage", .suggest = [](ValueRange) { return static_cast<int>(Linkage::Mean); }}}};
}

AffinityOptions affinityOptionsOf(const Values& values, AffinitySource source) {
    return {source, values.get<bool>("invert"), values.get<ChannelOrder>("channels")};
}

Values withHierarchyDefaults(Values values, AffinitySource source) {
    const auto defaults = HierarchyOptions::suitedTo(source);
    for (const auto& [id, value] : {std::pair("high", defaults.high),
                                    {"low", defaults.low},
                                    {"segmentMinSize", static_cast<double>(defaults.minSize)},
                                    {"mergeAffinity", defaults.mergeAffinity}}) {
        values.set(id, values.find<double>(id).value_or(value));
    }
    return values;
}

HierarchyOptions hierarchyOptionsOf(const Values& values) {
    return {values.get("high"), values.get("low"), values.get<std::size_t>("segmentMinSize"),
            values.get("mergeAffinity"), values.get<Linkage>("linkage")};
}

Parameters parcellationParameters() {
    using Type = Parameter::Type;
    const auto size = [](const char* id, const char* option, const char* help, const char* label, const char* unset) {
        return Parameter{.id = id,
                         .type = Type::Whole,
                         .option = {option, std::string("For sized-add-edge: ") + help},
                         .unit = "voxels",
                         .onlyWith = {{"parcelMethod", static_cast<int>(ParcellationMethod::SizedAddEdge)}},
                         .control = {.label = label, .unset = unset}};
    };
    return {{.id = "parcels",
             .type = Type::Whole,
             .option = {"-k", "The number of parcels", true},
             .range = {1, INFINITY},
             .byDefault = 100,
             .control = {"Parcels"}},
            {.id = "parcelMethod",
             .type = Type::Choice,
             .option = {"--method", "How voxels are merged"},
             .byDefault = 0,
             .choices = {{"contraction", "Edge contraction: balanced parcels"},
                         {"add-edge", "Add-edge"},
                         {"sized-add-edge", "Size-constrained add-edge"}},
             .control = {"Method"}},
            size("leastSize", "--min-size", "a smaller parcel takes any edge", "Least size", "The mean size"),
            size("mostSize", "--max-size", "others merge only up to this size", "Largest size", "Twice the mean size"),
            {.id = "correlation",
             .type = Type::Choice,
             .option = {"--correlation", "What an edge weighs"},
             .byDefault = 0,
             .choices = {{"distance", "Distance correlation"}, {"pearson", "Pearson correlation"}},
             .control = {"Weights"}}};
}

ParcellationOptions parcellationOptionsOf(const Values& values) {
    return {.parcels = values.get<std::size_t>("parcels"),
            .method = values.get<ParcellationMethod>("parcelMethod"),
            .correlation = values.get<Correlation>("correlation"),
            .minSize = values.find<std::size_t>("leastSize"),
            .maxSize = values.find<std::size_t>("mostSize")};
}

} // namespace tarn
