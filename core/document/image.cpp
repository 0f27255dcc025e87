#include "core/document/image.hpp"

#include "core/measure/segments.hpp"
#include "core/volume/error.hpp"
#include "core/volume/label_conversion.hpp"

namespace tarn {

Image::Image(Scan scan) : scan_(std::move(scan)) {
    const auto& streamed = scan_.streamed;
    for (std::size_t i = 0; i < scan_.volume.frameCount(); ++i) {
        const auto read = [streamed, i](const Box& box) { return streamed->image->read(box).frame(i); };
        frames_.push_back(streamed
                              ? arrayFrom({streamed->grid, scan_.volume.type(), 1, streamed->image->info().chunk}, read)
                              : arrayOf(scan_.volume.frame(i)));
    }
}

SharedArray Image::segmentsOf(const Hierarchy& hierarchy) const {
    if (isAtHand()) {
        return arrayOf(hierarchy.segments);
    }
    const auto& result = scan_.streamed;
    return arrayFrom({grid(), voxelTypeOf<Label>(), 1, result->segments->info().chunk}, [result](const Box& box) {
        Volume labels = widenedLabels(result->segments->read(box));
        if (std::ranges::max(labels.voxels<Label>()) >= result->insides.size()) {
            throw FileError(result->segmentsPath, "it has changed since it was opened");
        }
        return labels;
    });
}

std::vector<Index3> Image::insidesOf(const Hierarchy& hierarchy) const {
    if (!isAtHand()) {
        return scan_.streamed->insides;
    }
    std::vector<Index3> insides(hierarchy.sizes.size());
    std::ranges::transform(segmentPlaces(hierarchy.segments, hierarchy.sizes), insides.begin(),
                           [this](const SegmentPlace& place) { return grid().extent.index(place.innerVoxel); });
    return insides;
}

} // namespace tarn
