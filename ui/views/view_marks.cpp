#include "ui/views/view_marks.hpp"

#include "ui/widgets/theme.hpp"

#include <QPainter>
#include <QWidget>

namespace tarn::ui {

QColor colourOf(Plane plane) {
    return std::array{QColor(0xe8695a), QColor(0x7cc46a), QColor(0xe6cf5c)}[static_cast<std::size_t>(plane)];
}

void drawCentredText(QPainter& painter, QPointF centre, const QString& text, const QColor& colour) {
    for (const QPointF shift : {QPointF(1, 1), QPointF(-1, -1), QPointF()}) {
        painter.setPen(shift.isNull() ? colour : QColor(0, 0, 0, 200));
        painter.drawText(QRectF(centre + shift, QSizeF()), Qt::AlignCenter | Qt::TextDontClip, text);
    }
}

void drawCrosshair(QPainter& painter, Plane plane, QPointF centre, const QRectF& slice) {
    constexpr double kGap = 7; // Leaves the voxel itself in view.
    const auto setPen = [&](Plane other) {
        QColor colour = colourOf(other);
        colour.setAlpha(140);
        painter.setPen(QPen(colour, 1));
    };
    setPen(plane == Plane::Sagittal ? Plane::Coronal : Plane::Sagittal);
    painter.drawLine(QLineF(centre.x(), std::min(slice.top(), centre.y() - kGap), centre.x(), centre.y() - kGap));
    painter.drawLine(QLineF(centre.x(), centre.y() + kGap, centre.x(), std::max(slice.bottom(), centre.y() + kGap)));
    setPen(plane == Plane::Axial ? Plane::Coronal : Plane::Axial);
    painter.drawLine(QLineF(std::min(slice.left(), centre.x() - kGap), centre.y(), centre.x() - kGap, centre.y()));
    painter.drawLine(QLineF(centre.x() + kGap, centre.y(), std::max(slice.right(), centre.x() + kGap), centre.y()));
}

void drawBox(QPainter& painter, const QRectF& box, bool cutBySlice) {
    painter.setPen(
        QPen(QColor(cutBySlice ? kTextColour : kMutedTextColour), 1, cutBySlice ? Qt::DashLine : Qt::DotLine));
    painter.drawRect(box);
}

void drawOrientationLetters(QPainter& painter, Plane plane, const QRectF& view) {
    const QString letters = std::array{"RLAP", "RLSI", "APSI"}[static_cast<std::size_t>(plane)];
    const QRectF inner = view.adjusted(12, 11, -12, -11);
    const QPointF middle = inner.center() + QPointF(12, -12); // Clear of a centred crosshair.
    const std::array places{QPointF(inner.left(), middle.y()), QPointF(inner.right(), middle.y()),
                            QPointF(middle.x(), inner.top()), QPointF(middle.x(), inner.bottom())};
    for (int side = 0; side < 4; ++side) {
        drawCentredText(painter, places[side], letters[side], kTextColour);
    }
}

void drawScaleBar(QPainter& painter, double pixelsPerMillimetre, const QRectF& view) {
    const double longest = std::min(view.width() / 4, 140.0) / pixelsPerMillimetre;
    const double decade = std::pow(10, std::floor(std::log10(longest)));
    double millimetres = decade;
    for (const double multiple : {2 * decade, 5 * decade}) {
        millimetres = multiple <= longest ? multiple : millimetres;
    }
    const QPointF right = view.bottomRight() - QPointF(14, 10);
    const QPointF left = right - QPointF(millimetres * pixelsPerMillimetre, 0);
    const std::array bracket{left - QPointF(0, 4), left, right, right - QPointF(0, 4)};
    for (const QPen& pen : {QPen(QColor(0, 0, 0, 200), 3), QPen(QColor(kTextColour), 1)}) {
        painter.setPen(pen);
        painter.drawPolyline(bracket.data(), bracket.size());
    }
    const QString text = millimetres < 1 ? QString("%1 µm").arg(1000 * millimetres) : QString("%1 mm").arg(millimetres);
    drawCentredText(painter, (left + right) / 2 - QPointF(0, 11), text, kTextColour);
}

void drawHaloed(QPainter& painter, const QPolygonF& line, const QPen& pen) {
    for (const QPen& each : {QPen(QColor(0, 0, 0, 170), pen.widthF() + 1.5), pen}) {
        painter.setPen(each);
        painter.drawPolyline(line);
    }
}

void drawHandle(QPainter& painter, QPointF centre, const QColor& colour) {
    painter.setPen(QPen(Qt::black, 1));
    painter.setBrush(colour);
    painter.drawEllipse(centre, 3, 3);
    painter.setBrush(Qt::NoBrush);
}

void drawTag(QPainter& painter, QPointF centre, const QString& text, const QColor& colour) {
    QRectF plate = painter.fontMetrics().boundingRect(text).adjusted(-5, -1, 5, 1);
    plate.moveCenter(centre);
    painter.fillRect(plate, QColor(0, 0, 0, 190));
    painter.setPen(colour);
    painter.drawText(plate, Qt::AlignCenter, text);
}

void drawFocusFrame(QPainter& painter, const QWidget& view) {
    if (view.hasFocus()) {
        painter.setPen(QPen(QColor(kAccentColour).darker(140), 1));
        painter.setBrush(Qt::NoBrush);
        painter.drawRect(QRectF(view.rect()).adjusted(0.5, 0.5, -0.5, -0.5));
    }
}

} // namespace tarn::ui
