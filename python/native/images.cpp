#include "core/components/by_size.hpp"
#include "core/methods/operator_on_image.hpp"
#include "core/operators/touching.hpp"
#include "python/native/bindings.hpp"

namespace tarn::python {
namespace {

ResultArray componentsOfArray(const Array& image, const Spacing& spacing, const std::string& neighbours,
                              std::optional<std::pair<double, double>> threshold, bool splitsTouching,
                              std::size_t minSize, std::optional<std::size_t> largest) {
    const ComponentOptions options{
        threshold ? std::optional(ValueRange{threshold->first, threshold->second}) : std::nullopt,
        static_cast<Connectivity>(placeAmong({"6", "18", "26"}, neighbours, "connectivity"))};
    const Volume volume = volumeOver(image, spacing);
    return arrayOver(interruptibly([&](Progress& progress) {
        Components components = labelComponents(volume, options, progress);
        if (splitsTouching) {
            components = splitTouching(components, options.connectivity, progress);
        }
        if (minSize > 1 || largest) {
            keepBySize(components, minSize, largest);
        }
        return components.labels;
    }));
}

std::pair<Operator, Operator::Variant> operatorNamed(const std::string& name) {
    std::vector<std::string> names;
    std::vector<std::pair<Operator, Operator::Variant>> variants;
    for (const Operator& each : operators()) {
        for (const Operator::Variant& variant : each.variants) {
            if (!variant.name.empty()) {
                names.push_back(variant.name);
                variants.emplace_back(each, variant);
            }
        }
    }
    return variants[placeAmong(names, name, "operator")];
}

ResultArray filterArray(const std::string& name, const Array& image, const Spacing& spacing, const nb::dict& keywords) {
    const auto [chosen, variant] = operatorNamed(name);
    Values values = valuesOfKeywords(keywords, name, openParameters(chosen, variant), spacing);
    if (variant.fixed) {
        values.set(variant.fixed->first, static_cast<double>(variant.fixed->second));
    }
    const Volume volume = volumeOver(image, spacing);
    return arrayOver(interruptibly([&, &description = chosen](Progress& progress) {
        MemoryMeter meter;
        const OperatorContext context{meter, progress,
                                      values.find<Connectivity>("connectivity").value_or(Connectivity::Faces)};
        return voxelsOf(description.apply({volume, labelsTaken(volume, description.takes), values}, context),
                        volume.grid());
    }));
}

} // namespace

void bindImages(nb::module_& module) {
    module.def("components", &componentsOfArray);
    module.def("filter", &filterArray);
}

} // namespace tarn::python
