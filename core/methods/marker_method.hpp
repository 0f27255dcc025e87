#pragma once

#include "core/ift/marker_segmentation.hpp"
#include "core/ift/problem.hpp"
#include "core/ift/watershed_forest.hpp"
#include "core/methods/parameter.hpp"

namespace tarn {

/// A way from markers to labels.
struct MarkerMethod {
    using Segment = std::function<Segmentation(const Volume&, const LabelMap& markers, const SegmentationSettings&,
                                               Progress&, const SegmentationRun&)>;
    using ForestMaker = std::function<std::unique_ptr<Forest>(const Seeds&, Progress&)>;

    /// As commands and project files spell it, and as the window shows it.
    std::string name;
    std::string title;
    std::string advice;
    Parameters parameters;
    Segment segment;
    /// For a method that follows changing markers, in a forest or in a way of its own. Others start from scratch.
    ForestMaker (*forests)(const SegmentationProblem&, MemoryMeter&) = nullptr;
    Segment (*follower)() = nullptr;
    /// Such an update gives just what a new run would.
    bool updatesExactly = false;
    /// The most that following the markers takes.
    double (*liveBytesPerVoxel)(const SegmentationSettings&) = [](const SegmentationSettings&) { return 22.0; };
    /// For a method that proposes objects: the candidate for one that follows that in the settings, if there is
    /// another.
    std::optional<Candidate> (*nextCandidate)(const Volume&, const LabelMap& markers, const SegmentationSettings&,
                                              Label object, Progress&) = nullptr;

    /// For a method that keeps its forest only for a caller who asks for previews: whether the settings allow one.
    bool (*previewsOnRequest)(const SegmentationSettings&) = nullptr;

    /// It needs no OUT marker. Since it has been trained, a later release may find another result.
    [[nodiscard]] bool proposesObjects() const { return nextCandidate != nullptr; }
};

/// For a method that divides all voxels among the markers. The result of `flood` is on the problem's own image.
[[nodiscard]] MarkerMethod::Segment onGraph(Segmentation (*flood)(const SegmentationProblem&, const Seeds&,
                                                                  const SegmentationRun&, MemoryMeter&, Progress&));

/// For a method whose paths cost as much as their largest arc. `weigh` is called once, with the first forest.
[[nodiscard]] MarkerMethod::ForestMaker floodForests(std::function<ArcWeights(Progress&)> weigh, const LabelMap& domain,
                                                     MemoryMeter& meter, WatershedForest::Order order);

/// Whether the method has something to do with these markers.
[[nodiscard]] bool canFindObjects(const LabelMap& markers, const SegmentationSettings& settings);
/// That, or they correct an existing label.
[[nodiscard]] bool canSegment(const LabelMap& markers, const SegmentationSettings& settings);

MarkerMethod watershedMethod();
MarkerMethod geodesicMethod();
MarkerMethod peakMethod();
MarkerMethod fuzzyMethod();
MarkerMethod adaptiveMethod();

/// A SegmentationMethod is a place in this list.
[[nodiscard]] inline const std::vector<MarkerMethod>& markerMethods() {
    static const std::vector methods{watershedMethod(), geodesicMethod(), peakMethod(), fuzzyMethod(),
                                     adaptiveMethod()};
    return methods;
}

[[nodiscard]] const MarkerMethod& descriptionOf(SegmentationMethod method);
[[nodiscard]] std::vector<std::string> markerMethodNames();

/// Of all methods, each once.
[[nodiscard]] const Parameters& markerParameters();
[[nodiscard]] Values valuesOf(const SegmentationSettings& settings);
/// Takes those values that projects keep.
void assign(SegmentationSettings& settings, const Values& values, const Parameters& parameters = markerParameters());

[[nodiscard]] Parameter smoothingParameter();

} // namespace tarn
