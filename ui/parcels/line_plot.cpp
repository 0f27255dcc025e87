#include "ui/parcels/line_plot.hpp"

#include "ui/shell/theme.hpp"

#include <QMouseEvent>
#include <QPainter>

#include <cmath>

namespace tarn::ui {

LinePlot::LinePlot(QString title, QString xName, Scale xScale)
    : title_(std::move(title)), xName_(std::move(xName)), xScale_(xScale) {
    setAccessibleName(title_);
    setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
}

void LinePlot::setCurves(std::vector<Curve> curves, QString placeholder) {
    curves_ = std::move(curves);
    std::erase_if(curves_, [](const Curve& curve) { return curve.points.isEmpty(); });
    placeholder_ = std::move(placeholder);
    QPolygonF all;
    for (const Curve& curve : curves_) {
        all << curve.points;
    }
    bounds_ = all.boundingRect();
    bounds_.adjust(0, 0, bounds_.width() > 0 ? 0 : 1, bounds_.height() > 0 ? 0 : 1);
    update();
}

void LinePlot::setMark(std::optional<double> x) {
    mark_ = x;
    update();
}

QRectF LinePlot::plotArea() const {
    const int line = fontMetrics().height();
    return QRectF(rect()).adjusted(fontMetrics().horizontalAdvance("0.0000") + 8, line + 12, -14, -line - 5);
}

double LinePlot::scaledX(double x) const {
    return xScale_ == Scale::Logarithmic ? std::log(x) : x;
}

QPointF LinePlot::toPosition(QPointF point) const {
    const QRectF area = plotArea();
    const double across =
        (scaledX(point.x()) - scaledX(bounds_.left())) / (scaledX(bounds_.right()) - scaledX(bounds_.left()));
    return {area.left() + area.width() * across,
            area.bottom() - area.height() * (point.y() - bounds_.top()) / bounds_.height()};
}

void LinePlot::drawHeading(QPainter& painter) const {
    int x = 8;
    const auto write = [&](const QString& text, const QColor& colour) {
        painter.setPen(colour);
        painter.drawText(x, 5 + fontMetrics().ascent(), text);
        x += fontMetrics().horizontalAdvance(text) + 12;
    };
    write(title_, QColor(kTextColour));
    for (const Curve& curve : curves_) {
        write(curve.name, curve.colour);
    }
}

void LinePlot::drawAxes(QPainter& painter) const {
    const QRectF area = plotArea();
    const double line = fontMetrics().height();
    const auto number = [](double value) {
        return std::abs(value) >= 1000 && std::abs(value) < 1e6 ? QString::number(value, 'f', 0)
                                                                : QString::number(value, 'g', 3);
    };
    painter.setPen(QColor(kMutedTextColour));
    const QRectF beside(0, area.top() - line / 3, area.left() - 5, area.height() + line / 2);
    painter.drawText(beside, Qt::AlignRight | Qt::AlignTop, number(bounds_.bottom()));
    painter.drawText(beside, Qt::AlignRight | Qt::AlignBottom, number(bounds_.top()));
    const QRectF below(area.left(), area.bottom() + 2, area.width(), line);
    painter.drawText(below, Qt::AlignLeft, number(bounds_.left()));
    painter.drawText(below, Qt::AlignHCenter, xName_);
    painter.drawText(below, Qt::AlignRight, number(bounds_.right()));
}

void LinePlot::paintEvent(QPaintEvent* /*event*/) {
    QPainter painter(this);
    painter.setRenderHint(QPainter::Antialiasing);
    drawHeading(painter);
    painter.fillRect(plotArea().adjusted(-2, -2, 2, 2), palette().base());
    if (curves_.empty()) {
        painter.setPen(QColor(kMutedTextColour));
        painter.drawText(plotArea(), Qt::AlignCenter | Qt::TextWordWrap, placeholder_);
        return;
    }
    drawAxes(painter);
    for (const Curve& curve : curves_) {
        QPolygonF line = curve.points;
        std::ranges::transform(line, line.begin(), [this](QPointF point) { return toPosition(point); });
        painter.setPen(QPen(curve.colour, line.size() > 300 ? 1 : 1.4)); // Wider pens are slow on long lines.
        painter.drawPolyline(line);
    }
    if (mark_ && *mark_ >= bounds_.left() && *mark_ <= bounds_.right()) {
        painter.setPen(QPen(QColor(kTextColour), 1, Qt::DashLine));
        painter.drawLine(toPosition({*mark_, bounds_.top()}), toPosition({*mark_, bounds_.bottom()}));
    }
}

void LinePlot::mouseMoveEvent(QMouseEvent* event) {
    if (!curves_.empty()) {
        const double across = std::clamp((event->position().x() - plotArea().left()) / plotArea().width(), 0.0, 1.0);
        const double x = std::lerp(scaledX(bounds_.left()), scaledX(bounds_.right()), across);
        emit picked(xScale_ == Scale::Logarithmic ? std::exp(x) : x);
    }
}

} // namespace tarn::ui
