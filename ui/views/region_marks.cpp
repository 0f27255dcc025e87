#include "ui/views/region_marks.hpp"

#include "ui/views/slice_view.hpp"

#include <QPainter>

namespace tarn::ui {
namespace {

/// The cells of a view's slice that a region holds.
class RegionCells {
public:
    RegionCells(const Mask& region, const SliceView& view)
        : width_(view.plane().cells().width()),
          cells_(colourLayer(region.labels(), {}, {}, view.plane(), view.slice())) {
        for (int row = 0; row < std::ssize(cells_) / width_; ++row) {
            const auto cells = std::span(cells_).subspan(std::size_t{1} * row * width_, width_);
            if (const auto first = std::ranges::find_if(cells, std::identity()); first != cells.end()) {
                const auto end = std::find_if(cells.rbegin(), cells.rend(), std::identity()).base();
                bounds_ |= QRect(static_cast<int>(first - cells.begin()), row, static_cast<int>(end - first), 1);
            }
        }
    }

    [[nodiscard]] QRect bounds() const { return bounds_; }
    [[nodiscard]] bool holds(int column, int row) const {
        return bounds_.contains(column, row) && cells_[std::size_t{1} * row * width_ + column] != 0;
    }

private:
    int width_;
    std::vector<QRgb> cells_;
    QRect bounds_;
};

} // namespace

void drawOutlineOf(QPainter& painter, const Mask& region, const SliceView& view, const QPen& pen) {
    const RegionCells cells(region, view);
    const QTransform toView = view.cellsToView();
    QList<QLineF> edges;
    for (int row = cells.bounds().top(); row <= cells.bounds().bottom() + 1; ++row) {
        for (int column = cells.bounds().left(); column <= cells.bounds().right() + 1; ++column) {
            const bool isInside = cells.holds(column, row);
            if (isInside != cells.holds(column - 1, row)) {
                edges << toView.map(QLineF(column, row, column, row + 1));
            }
            if (isInside != cells.holds(column, row - 1)) {
                edges << toView.map(QLineF(column, row, column + 1, row));
            }
        }
    }
    painter.save();
    painter.setRenderHint(QPainter::Antialiasing, false);
    for (const QPen& each : {QPen(Qt::black, pen.widthF() + 2), pen}) { // A dark edge shows it on bone too.
        painter.setPen(each);
        painter.drawLines(edges);
    }
    painter.restore();
}

void fillRegion(QPainter& painter, const Mask& region, const SliceView& view, const QColor& colour) {
    const RegionCells cells(region, view);
    const QRect bounds = cells.bounds();
    const QRgb fill = qPremultiply(colour.rgba());
    QImage picture(bounds.size(), QImage::Format_ARGB32_Premultiplied);
    for (int row = 0; row < bounds.height(); ++row) {
        auto* const pixels = reinterpret_cast<QRgb*>(picture.scanLine(row));
        for (int column = 0; column < bounds.width(); ++column) {
            pixels[column] = cells.holds(bounds.x() + column, bounds.y() + row) ? fill : 0;
        }
    }
    painter.drawImage(view.cellsToView().mapRect(QRectF(bounds)), picture);
}

QImage shadowOf(const LabelMap& labels, const Projection& scene, QSize size,
                const std::function<QColor(Label)>& colourOf) {
    QImage shadow(size, QImage::Format_ARGB32_Premultiplied);
    shadow.fill(Qt::transparent);
    QPainter painter(&shadow);
    const double rowWidth = std::max({1.0, QLineF({}, scene.steps[1]).length(), QLineF({}, scene.steps[2]).length()});
    Label inHand = 0;
    labels.forEachRowRun(0, labels.extent().voxelCount(), [&](const Index3& first, int length, Label label) {
        if (label != inHand) {
            inHand = label;
            painter.setPen(QPen(colourOf(label), rowWidth));
        }
        const QPointF start = scene.toPosition(first);
        length > 1 ? painter.drawLine(start, start + (length - 1) * scene.steps[0]) : painter.drawPoint(start);
    });
    return shadow;
}

void fillRegion(QPainter& painter, const Mask& region, const Projection& scene, const QColor& colour) {
    if (region.empty()) {
        return;
    }
    // The rows overlap, so they are gathered in a picture that is then blended in once.
    const QImage shadow =
        shadowOf(region.labels(), scene, painter.window().size(), [&](Label) { return QColor(colour.rgb()); });
    painter.save();
    painter.setOpacity(colour.alphaF());
    painter.drawImage(0, 0, shadow);
    painter.restore();
}

} // namespace tarn::ui
