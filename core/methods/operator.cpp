#include "core/methods/operator.hpp"

namespace tarn {

const Operator::Variant& Operator::variantFor(const Values& values) const {
    return *std::find_if(variants.rbegin(), variants.rend() - 1, [&](const Variant& variant) {
        return variant.fixed && values.find<int>(variant.fixed->first) == variant.fixed->second;
    });
}

Parameter connectivityParameter() {
    return {.id = "connectivity",
            .type = Parameter::Type::Choice,
            .option = {"--connectivity", "how many neighbours a voxel has"},
            .byDefault = 0,
            .choices = {{"6"}, {"18"}, {"26"}}};
}

} // namespace tarn
