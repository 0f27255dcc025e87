#pragma once

#include "ui/model/crosshair.hpp"
#include "ui/model/display.hpp"
#include "ui/model/jobs.hpp"

namespace tarn::ui {

/// The voxels of the image and the overlay in the three slices through the crosshair. Those that are not at hand are
/// read in the background, so that no view waits for the disk or needs to know of it.
class VisibleSlices : public QObject {
    Q_OBJECT

public:
    VisibleSlices(const OpenDocument& document, const Crosshair& crosshair, const Display& display, Jobs& jobs);

    /// All of `array`, or else the last of its slices across `axis` that arrived, if any has.
    [[nodiscard]] std::optional<Volume> across(const SharedArray& array, std::size_t axis) const;
    /// A volume that holds `voxel`, and its offset there, if it is visible.
    [[nodiscard]] std::optional<std::pair<Volume, std::size_t>> find(const SharedArray& array,
                                                                     const Index3& voxel) const;
    [[nodiscard]] bool isReading(std::size_t axis) const { return wanted_[axis] != loaded_[axis].first; }

signals:
    void arrived();

private:
    /// A slice's index, and the arrays to read it from.
    using Request = std::pair<int, std::vector<SharedArray>>;

    void follow();

    const OpenDocument* document_;
    const Crosshair* crosshair_;
    const Display* display_;
    JobRunner* reader_;
    std::array<Request, 3> wanted_;
    std::array<std::pair<Request, std::map<SharedArray, Volume>>, 3> loaded_;
};

} // namespace tarn::ui
