#include "ui/model/visible_slices.hpp"

namespace tarn::ui {

VisibleSlices::VisibleSlices(const OpenDocument& document, const Crosshair& crosshair, const Display& display,
                             Jobs& jobs)
    : document_(&document), crosshair_(&crosshair), display_(&display), reader_(&jobs.addRunner()) {
    connect(&document, &OpenDocument::opened, this, [this] {
        reader_->cancel();
        wanted_ = {};
        loaded_ = {};
    });
    connect(&document, &OpenDocument::changed, this, &VisibleSlices::follow);
    connect(&crosshair, &Crosshair::moved, this, &VisibleSlices::follow);
    connect(&display, &Display::presented, this, &VisibleSlices::follow);
}

std::optional<Volume> VisibleSlices::across(const SharedArray& array, std::size_t axis) const {
    const auto& read = loaded_[axis].second;
    return read.contains(array) ? read.at(array) : array->atHand();
}

std::optional<std::pair<Volume, std::size_t>> VisibleSlices::find(const SharedArray& array, const Index3& voxel) const {
    for (std::size_t axis = 0; axis < 3; ++axis) {
        if (const auto volume = across(array, axis);
            volume && (array->atHand() || loaded_[axis].first.first == voxel[axis])) {
            return {{*volume, volume->extent().offset(volume->extent().clamp(voxel))}};
        }
    }
    return std::nullopt;
}

void VisibleSlices::follow() {
    const auto& overlay = display_->presentation().overlay;
    std::vector arrays{document_->content().voxels(), overlay ? overlay->voxels : nullptr};
    std::erase_if(arrays, [](const SharedArray& array) { return !array || array->atHand(); });
    for (const std::size_t axis : {2, 1, 0}) {
        const Slice slice = crosshair_->sliceAcross(axis);
        const Request request(slice.index, arrays);
        if (arrays.empty() || std::exchange(wanted_[axis], request) == request) {
            continue;
        }
        reader_->supersede(tr("Reading the slice across %1").arg("xyz"[axis]),
                           [this, request, slice](Progress& progress) {
                               std::map<SharedArray, Volume> read;
                               for (const SharedArray& array : request.second) {
                                   read.emplace(array, readInParallel(*array, slice.of(array->extent()), progress));
                               }
                               return [=, this] {
                                   loaded_[slice.axis] = {request, read};
                                   emit arrived();
                               };
                           });
    }
}

} // namespace tarn::ui
