#include "ui/widgets/line_plot.hpp"

#include "ui/widgets/theme.hpp"

#include <QMouseEvent>
#include <QPainter>

#include <cmath>

namespace tarn::ui {
namespace {

QString axisText(double value) {
    return std::abs(value) >= 1000 && std::abs(value) < 1e6 ? QString::number(value, 'f', 0)
                                                            : QString::number(value, 'g', 3);
}

} // namespace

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
    int margin = 0;
    for (const QString& text : {QString("0.000"), axisText(bounds_.top()), axisText(bounds_.bottom())}) {
        margin = std::max(margin, fontMetrics().horizontalAdvance(text));
    }
    return QRectF(rect()).adjusted(margin + 10, line + 12, -14, -line - 5);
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
    constexpr int kGap = 10;
    const auto widthOf = [this](const QString& text) { return fontMetrics().horizontalAdvance(text) + kGap; };
    int legend = 0;
    for (const Curve& curve : curves_) {
        legend += curve.name.isEmpty() ? 0 : widthOf(curve.name);
    }
    int x = kGap;
    const auto write = [&](const QString& text, const QColor& colour) {
        painter.setPen(colour);
        painter.drawText(x, 5 + fontMetrics().ascent(), fontMetrics().elidedText(text, Qt::ElideRight, width() - x));
        x += widthOf(text);
    };
    if (legend == 0 || widthOf(title_) + legend <= width()) { // The legend says more than the title.
        write(title_, palette().color(QPalette::Text));
    }
    for (const Curve& curve : curves_) {
        write(curve.name, curve.colour);
    }
}

void LinePlot::drawAxes(QPainter& painter) const {
    const QRectF area = plotArea();
    const double line = fontMetrics().height();
    painter.setPen(palette().color(QPalette::PlaceholderText));
    const QRectF beside(0, area.top() - line / 3, area.left() - 5, area.height() + line / 2);
    painter.drawText(beside, Qt::AlignRight | Qt::AlignTop, axisText(bounds_.bottom()));
    painter.drawText(beside, Qt::AlignRight | Qt::AlignBottom, axisText(bounds_.top()));
    const QRectF below(area.left(), area.bottom() + 2, area.width(), line);
    painter.drawText(below, Qt::AlignLeft, axisText(bounds_.left()));
    if (below.width() > fontMetrics().horizontalAdvance(xName_ + "000000000000")) {
        painter.drawText(below, Qt::AlignHCenter, xName_);
    }
    painter.drawText(below, Qt::AlignRight, axisText(bounds_.right()));
}

void LinePlot::paintEvent(QPaintEvent* /*event*/) {
    QPainter painter(this);
    painter.setRenderHint(QPainter::Antialiasing);
    drawHeading(painter);
    painter.fillRect(plotArea().adjusted(-2, -2, 2, 2), palette().base());
    if (curves_.empty()) {
        painter.setPen(palette().color(QPalette::PlaceholderText));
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
        painter.setPen(QPen(palette().color(QPalette::Text), 1, Qt::DashLine));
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
