#include "ui/views/overlay.hpp"

#include "core/components/foreground.hpp"
#include "ui/shell/theme.hpp"

#include <QObject>

namespace tarn::ui {

std::shared_ptr<const Overlay> segmentOverlay(const Volume& segments, std::function<QRgb(Label)> colour,
                                              std::function<QString(Label)> describe) {
    const auto colours = [segments, colour](const SlicePlane& plane, int slice) {
        const auto labels = segments.voxels<Label>();
        std::vector<QRgb> cells(plane.cellCount());
        // A loop that only loads can wait for many cache misses at once, and a sagittal slice misses at every cell.
        plane.forEachCell(slice, [&](std::size_t cell, std::size_t offset) { cells[cell] = labels[offset]; });
        Label last = 0;
        QRgb lastColour = 0;
        for (QRgb& cell : cells) {
            if (std::exchange(last, cell) != cell) {
                lastColour = last != 0 ? colour(last) : 0;
            }
            cell = lastColour;
        }
        return cells;
    };
    return std::make_shared<const Overlay>(Overlay{
        colours, [segments, describe](std::size_t offset) { return describe(segments.voxels<Label>()[offset]); },
        std::move(colour), std::move(describe)});
}

std::shared_ptr<const Overlay> thresholdOverlay(const Volume& image, ValueRange range) {
    const auto colours = [image, range](const SlicePlane& plane, int slice) {
        std::vector<QRgb> cells(plane.cellCount());
        image.visit([&]<class T>(std::span<const T> voxels) {
            const Threshold<T> inRange(range);
            plane.forEachCell(slice, [&](std::size_t cell, std::size_t offset) {
                cells[cell] = inRange(voxels[offset]) ? kAccentColour : 0;
            });
        });
        return cells;
    };
    const auto describe = [image, range](std::size_t offset) {
        const bool inRange =
            image.visit([&]<class T>(std::span<const T> voxels) { return Threshold<T>(range)(voxels[offset]); });
        return inRange ? QObject::tr("In the range") : QObject::tr("Outside the range");
    };
    return std::make_shared<const Overlay>(Overlay{colours, describe});
}

std::shared_ptr<const Overlay> regionOverlay(const LabelMap& whole, const LabelMap& part) {
    const auto colours = [both = whole.painted(whole, 1).painted(part, 2)](const SlicePlane& plane, int slice) {
        const std::array<QRgb, 3> palette{0, dimmed(kTextColour), kAccentColour};
        std::vector<QRgb> cells(plane.cellCount());
        plane.forEachCell(slice, [&](std::size_t cell, std::size_t offset) { cells[cell] = palette[both.at(offset)]; });
        return cells;
    };
    return std::make_shared<const Overlay>(Overlay{colours, [](std::size_t) { return QString(); }});
}

} // namespace tarn::ui
