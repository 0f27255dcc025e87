#include "core/measure/agreement.hpp"
#include "core/measure/object_measures.hpp"
#include "python/native/bindings.hpp"

namespace tarn::python {
namespace {

nb::dict dictOf(const ObjectMeasures& measures) {
    const LabelStatistics& statistics = measures.statistics;
    nb::dict row;
    row["label"] = statistics.label;
    row["voxels"] = statistics.voxels;
    row["millilitres"] = statistics.millilitres;
    row["centroid"] = statistics.centroid.values;
    row["bounds"] = std::pair(statistics.bounds.lower, statistics.bounds.upper - Index3{1, 1, 1});
    row["diameter_mm"] = measures.diameters.longest.millimetres;
    row["axial_diameter_mm"] = measures.diameters.axial.millimetres;
    row["perpendicular_mm"] = measures.diameters.perpendicular.millimetres;
    row["surface_mm2"] = measures.mesh.squareMillimetres;
    row["sphericity"] = measures.mesh.sphericity();
    if (statistics.valueCount > 0) {
        row["mean"] = statistics.mean;
        row["deviation"] = statistics.deviation;
        row["min"] = statistics.range.low;
        row["max"] = statistics.range.high;
    }
    return row;
}

nb::list statsOfArray(const Array& labels, const Spacing& spacing, const std::optional<Array>& image) {
    const Grid grid = volumeOver(labels, spacing).grid();
    const auto values = image ? std::optional(volumeOver(*image, spacing)) : std::nullopt;
    nb::list rows;
    for (const ObjectMeasures& measures : interruptibly([&](Progress& progress) {
             return measureObjects({labelsIn(labels, "labels")}, grid, values, false, progress);
         })) {
        rows.append(dictOf(measures));
    }
    return rows;
}

nb::dict compareArrays(const Array& labels, const Array& reference) {
    const Agreement agreement = interruptibly([&](Progress& progress) {
        return compareLabels(labelsIn(labels, "labels"), labelsIn(reference, "reference"), progress);
    });
    nb::dict scores;
    scores["dice"] = agreement.dice;
    scores["variation_of_information"] = agreement.splitBits + agreement.mergeBits;
    scores["variation_of_information_split"] = agreement.splitBits;
    scores["variation_of_information_merge"] = agreement.mergeBits;
    scores["adapted_rand_error"] = agreement.adaptedRandError;
    return scores;
}

} // namespace

void bindMeasures(nb::module_& module) {
    module.def("stats", &statsOfArray);
    module.def("compare", &compareArrays);
}

} // namespace tarn::python
