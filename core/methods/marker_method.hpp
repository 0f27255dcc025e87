#pragma once

#include "core/ift/forest.hpp"
#include "core/ift/marker_segmentation.hpp"
#include "core/ift/problem.hpp"
#include "core/methods/parameter.hpp"

namespace tarn {

/// A way from markers to labels.
struct MarkerMethod {
    using ForestMaker = std::function<std::unique_ptr<Forest>(const Seeds&, Progress&)>;

    /// As commands and project files spell it, and as the window shows it.
    std::string name;
    std::string title;
    std::string advice;
    Parameters parameters;
    /// The result is on the problem's own image.
    Segmentation (*segment)(const SegmentationProblem&, const Seeds&, const SegmentationRun&, MemoryMeter&, Progress&);
    /// For a method that follows changing markers in a forest. Others start from scratch each time.
    ForestMaker (*forests)(const SegmentationProblem&, MemoryMeter&) = nullptr;
    /// An update of that forest gives just what a new run would.
    bool updatesExactly = false;
    /// The most that following the markers takes.
    double (*liveBytesPerVoxel)(const SegmentationSettings&) = [](const SegmentationSettings&) { return 22.0; };
};

/// A SegmentationMethod is a place in this list.
[[nodiscard]] const std::vector<MarkerMethod>& markerMethods();
[[nodiscard]] const MarkerMethod& descriptionOf(SegmentationMethod method);
[[nodiscard]] std::vector<std::string> markerMethodNames();

/// Of all methods, each once.
[[nodiscard]] Parameters markerParameters();
[[nodiscard]] Values valuesOf(const SegmentationSettings& settings);
/// Takes those values that projects keep.
void assign(SegmentationSettings& settings, const Values& values, const Parameters& parameters = markerParameters());

[[nodiscard]] Parameter smoothingParameter();

} // namespace tarn
