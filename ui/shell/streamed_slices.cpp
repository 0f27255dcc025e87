#include "ui/shell/streamed_slices.hpp"

#include "core/volume/error.hpp"
#include "core/volume/label_conversion.hpp"
#include "ui/shell/workspace.hpp"

namespace tarn::ui {

StreamedSlices::StreamedSlices(Workspace& workspace)
    : QObject(&workspace), workspace_(&workspace), reader_(&workspace.addRunner()) {
    connect(&workspace, &Workspace::documentOpened, this, [this] {
        reader_->cancel();
        wanted_ = {};
        loaded_ = {};
    });
    connect(&workspace, &Workspace::crosshairMoved, this, &StreamedSlices::follow);
    connect(&workspace, &Workspace::annotationChanged, this, &StreamedSlices::follow);
}

std::optional<StreamedSlices::Voxel> StreamedSlices::at(const Index3& voxel) const {
    for (const auto& loaded : loaded_) {
        if (loaded && loaded->slice.index == voxel[loaded->slice.axis]) {
            const std::size_t offset = loaded->image.extent().offset(loaded->image.extent().clamp(voxel));
            return Voxel{loaded->image.valueAt(offset), loaded->segments.voxels<Label>()[offset]};
        }
    }
    return std::nullopt;
}

void StreamedSlices::follow() {
    const auto result = workspace_->document().scan().streamed;
    const std::size_t frame = workspace_->annotation().settings.frame;
    for (const std::size_t axis : {2, 1, 0}) {
        const Slice slice{axis, workspace_->crosshair()[axis]};
        if (!result || std::exchange(wanted_[axis], std::pair(slice.index, frame)) == std::pair(slice.index, frame)) {
            continue;
        }
        reader_->supersede(
            tr("Reading the slice across %1").arg("xyz"[axis]), [this, result, slice, frame](Progress& progress) {
                const Box box = slice.of(result->grid.extent);
                const auto read = [&](const SharedArray& array) {
                    return readInParallel(*array, box, progress).placedOn(result->grid.part(box));
                };
                const auto loaded = std::make_shared<const Loaded>(
                    Loaded{slice, read(result->image).frame(frame), widenedLabels(read(result->segments))});
                if (std::ranges::max(loaded->segments.voxels<Label>()) >= result->insides.size()) {
                    throw FileError(result->segmentsPath, "it has changed since it was opened");
                }
                return [this, loaded] {
                    loaded_[loaded->slice.axis] = loaded;
                    emit arrived();
                };
            });
    }
}

} // namespace tarn::ui
