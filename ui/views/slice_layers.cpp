#include "ui/views/slice_layers.hpp"

#include "ui/shell/qt_conversions.hpp"
#include "ui/shell/theme.hpp"

namespace tarn::ui {
namespace {

constexpr int kOne = 256; // Weights are fixed-point numbers.
constexpr int kMarkerWeight = 230;

/// Where a column or a row of pixels falls in the slice.
struct Sample {
    /// The cell that it lies in, or -1 outside the slice.
    int cell = -1;
    /// The cells one line width before and after it, for outlines.
    int before = 0;
    int after = 0;
    /// The two cells to interpolate between, and the weight of the second.
    int lower = 0;
    int upper = 0;
    int weight = 0;
};

std::vector<Sample> samplesAlong(int pixels, double start, double length, int cells, int lineWidth) {
    const auto position = [&](int pixel) { return (pixel + 0.5 - start) * cells / length; };
    const auto cellAt = [&](double p) { return static_cast<int>(std::clamp<double>(std::floor(p), 0, cells - 1)); };
    std::vector<Sample> samples(pixels);
    for (int pixel = 0; pixel < pixels; ++pixel) {
        if (const double p = position(pixel); p >= 0 && p < cells) {
            const double fraction = p - 0.5 - std::floor(p - 0.5);
            samples[pixel] = {cellAt(p),
                              cellAt(position(pixel - lineWidth)),
                              cellAt(position(pixel + lineWidth)),
                              cellAt(p - 0.5),
                              cellAt(p + 0.5),
                              static_cast<int>(fraction * kOne)};
        }
    }
    return samples;
}

QRgb blend(QRgb under, QRgb over, int weight) {
    const auto mix = [&](QRgb mask) {
        return (((under & mask) * (kOne - weight) + (over & mask) * weight) / kOne) & mask;
    };
    return kViewBackground | mix(0xff00ff) | mix(0x00ff00);
}

template <class T>
class Raster {
public:
    Raster(const std::vector<T>& values, QSize size) : values_(values), width_(size.width()) {}

    T operator()(int column, int row) const { return values_[row * width_ + column]; }

private:
    std::span<const T> values_;
    std::size_t width_;
};

QRgb greyAt(const Raster<std::uint8_t>& grey, const Sample& x, const Sample& y) {
    const auto across = [&](int row) { return grey(x.lower, row) * (kOne - x.weight) + grey(x.upper, row) * x.weight; };
    const int value = (across(y.lower) * (kOne - y.weight) + across(y.upper) * y.weight) / (kOne * kOne);
    return qRgb(value, value, value);
}

/// A colour's alpha scales its fill. Only an opaque colour is outlined in full.
QRgb withLabel(QRgb pixel, const Raster<QRgb>& labels, const Sample& x, const Sample& y, int fill) {
    const QRgb colour = labels(x.cell, y.cell);
    if (colour == 0) {
        return pixel;
    }
    const bool outline = labels(x.before, y.cell) != colour || labels(x.after, y.cell) != colour ||
                         labels(x.cell, y.before) != colour || labels(x.cell, y.after) != colour;
    return blend(pixel, colour, (outline ? kOne : fill) * qAlpha(colour) / 255);
}

} // namespace

std::vector<std::uint8_t> greyLayer(const Volume& volume, const SlicePlane& plane, int slice, ValueRange contrast) {
    std::vector<std::uint8_t> grey(plane.cellCount());
    const double scale = 255 / contrast.width();
    volume.visit([&](auto voxels) {
        plane.forEachCell(slice, [&](std::size_t cell, std::size_t offset) {
            const double level = (static_cast<double>(voxels[offset]) - contrast.low) * scale;
            grey[cell] = level > 0 ? static_cast<std::uint8_t>(std::min(level, 255.0)) : 0; // NaN is black.
        });
    });
    return grey;
}

std::vector<QRgb> colourLayer(const LabelMap& labels, const LabelTable& table, const SlicePlane& plane, int slice) {
    if (labels.empty()) {
        return {};
    }
    std::vector<QRgb> colours(plane.cellCount());
    LabelMap::Run run;
    QRgb colour = 0;
    plane.forEachCell(slice, [&](std::size_t cell, std::size_t offset) {
        if (offset < run.begin || offset >= run.end) {
            const Label previous = std::exchange(run, labels.runAt(offset)).label;
            if (run.label != previous) {
                colour = run.label == 0 ? 0 : toQt(table.colour(run.label));
            }
        }
        colours[cell] = colour;
    });
    return colours;
}

QImage composeSlice(const SliceLayers& layers, const DisplaySettings& display, QSize pixels, QRectF area,
                    int lineWidth) {
    const int outlineWidth = display.outlineOnly ? 2 * lineWidth : lineWidth;
    const auto columns = samplesAlong(pixels.width(), area.x(), area.width(), layers.cells.width(), outlineWidth);
    const auto rows = samplesAlong(pixels.height(), area.y(), area.height(), layers.cells.height(), outlineWidth);
    const Raster grey(layers.grey, layers.cells);
    const Raster labels(layers.labels, layers.cells);
    const Raster markers(layers.markers, layers.cells);
    const bool showLabels = display.labelsVisible && !layers.labels.empty();
    const bool showMarkers = display.markersVisible && !layers.markers.empty();
    const int fill = display.outlineOnly ? 0 : display.opacityPercent * kOne / 100;

    QImage image(pixels, QImage::Format_RGB32);
    image.fill(kViewBackground);
    for (int row = 0; row < pixels.height(); ++row) {
        const Sample& y = rows[row];
        auto* const line = reinterpret_cast<QRgb*>(image.scanLine(row));
        for (int column = 0; column < pixels.width() && y.cell >= 0; ++column) {
            const Sample& x = columns[column];
            if (x.cell < 0) {
                continue;
            }
            const QRgb pixel = showLabels ? withLabel(greyAt(grey, x, y), labels, x, y, fill) : greyAt(grey, x, y);
            const QRgb marker = showMarkers ? markers(x.cell, y.cell) : 0;
            line[column] = marker != 0 ? blend(pixel, marker, kMarkerWeight) : pixel;
        }
    }
    return image;
}

} // namespace tarn::ui
