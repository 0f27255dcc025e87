#include "core/methods/local_correction.hpp"
#include "core/methods/marker_method.hpp"
#include "python/native/bindings.hpp"

namespace tarn::python {
namespace {

ResultArray segmentArray(const Array& image, const Array& markers, const Spacing& spacing, const std::string& name,
                         std::optional<Label> background, const std::optional<Array>& mask,
                         const std::optional<Array>& labels, const nb::dict& keywords) {
    SegmentationSettings settings{.method =
                                      static_cast<SegmentationMethod>(placeAmong(markerMethodNames(), name, "method")),
                                  .background = background};
    const Values values = valuesOfKeywords(keywords, name, descriptionOf(settings.method).parameters, spacing);
    assign(settings, values);
    const SegmentationRun run{.queue = values.find<QueueVariant>("queue").value_or(QueueVariant::Bricks)};
    if (labels && settings.method != SegmentationMethod::Adaptive) {
        throw Error("labels needs method='adaptive'");
    }
    const Volume volume = volumeOver(image, spacing);
    auto [voxels, warnings] = interruptibly([&](Progress& progress) {
        settings.mask = maskIn(mask);
        LabelMap marked = labelsIn(markers, "markers");
        if (labels) {
            const LabelMap existing = labelsIn(*labels, "labels");
            marked = settings.mask ? marked.within(*settings.mask) : marked;
            settings.existing = {existing, likelyCuts(existing, marked, background)};
        }
        const Segmentation result = segmentFromMarkers(volume, marked, settings, progress, run);
        return std::pair(toVolume(result.labels, volume.grid()), result.warnings);
    });
    warn(warnings);
    return arrayOver(std::move(voxels));
}

} // namespace

void bindMarkers(nb::module_& module) {
    module.def("segment", &segmentArray);
}

} // namespace tarn::python
