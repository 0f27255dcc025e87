#pragma once

#include "core/methods/operator.hpp"
#include "core/volume/label_conversion.hpp"

// For running an operator on one image, without a document.
namespace tarn {

/// Those that the variant does not fix.
[[nodiscard]] inline Parameters openParameters(const Operator& description, const Operator::Variant& variant) {
    Parameters open = description.parameters;
    std::erase_if(open, [&](const Parameter& p) { return variant.fixed && p.id == variant.fixed->first; });
    return open;
}

/// The image is the object, or the labels.
[[nodiscard]] inline LabelMap labelsTaken(const Volume& image, Operator::Takes takes) {
    if (takes == Operator::Takes::Object) {
        return toMask(image);
    }
    return takes == Operator::Takes::Labels ? toLabelMap(image) : LabelMap();
}

[[nodiscard]] inline Volume voxelsOf(const OperatorResult& result, const Grid& grid) {
    if (result.count) {
        return narrowed(std::get<Volume>(result.voxels));
    }
    const auto* const labels = std::get_if<LabelMap>(&result.voxels);
    return labels != nullptr ? toVolume(*labels, grid) : std::get<Volume>(result.voxels);
}

} // namespace tarn
