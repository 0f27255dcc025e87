#include "ui/views/slice_view.hpp"

#include "ui/shell/theme.hpp"
#include "ui/views/overlay.hpp"
#include "ui/views/view_marks.hpp"

#include <QJsonArray>
#include <QJsonObject>
#include <QMouseEvent>
#include <QPainter>

namespace tarn::ui {

SliceView::SliceView(Workspace& workspace, ToolBox& tools, Plane plane)
    : workspace_(&workspace), tools_(&tools), kind_(plane), plane_(Grid(), plane) {
    setMouseTracking(true);
    setFocusPolicy(Qt::ClickFocus);
    setContextMenuPolicy(Qt::PreventContextMenu);
    setAttribute(Qt::WA_OpaquePaintEvent);
    setMinimumSize(120, 90);
    setCursor(tools.current().cursor());
    connect(&workspace, &Workspace::documentOpened, this, [this] {
        endDrag();
        plane_ = SlicePlane(workspace_->grid(), kind_);
        sources_ = {};
        layers_ = {};
        picture_ = {};
        fit();
    });
    connect(&workspace, &Workspace::crosshairMoved, this, &SliceView::keepCrosshairInView);
    for (const auto signal : {&Workspace::annotationChanged, &Workspace::crosshairMoved, &Workspace::displayChanged,
                              &Workspace::presentationChanged, &Workspace::activeObjectChanged}) {
        connect(&workspace, signal, this, qOverload<>(&QWidget::update));
    }
    connect(&workspace.streamedSlices(), &StreamedSlices::arrived, this, qOverload<>(&QWidget::update));
    connect(&workspace, &Workspace::savingView, this,
            [this](QJsonObject* view) { view->insert(objectName(), QJsonArray{zoom_, pan_.x(), pan_.y()}); });
    connect(&workspace, &Workspace::restoringView, this, [this](const QJsonObject& view) {
        const QJsonValue stored = view[objectName()];
        zoom(stored[0].toDouble(1), QRectF(rect()).center());
        pan_ = {std::clamp(stored[1].toDouble(), -1e6, 1e6), std::clamp(stored[2].toDouble(), -1e6, 1e6)};
    });
    connect(&tools, &ToolBox::changed, this, [this] {
        setCursor(tools_->current().cursor());
        update();
    });
}

double SliceView::pixelsPerMillimetre() const {
    const QSize cells = plane_.cells();
    const QSizeF cell = plane_.cellMillimetres();
    return zoom_ * 0.97 *
           std::min(width() / (cells.width() * cell.width()), height() / (cells.height() * cell.height()));
}

QRectF SliceView::sliceArea() const {
    const QSizeF cell = plane_.cellMillimetres() * pixelsPerMillimetre();
    QRectF area(0, 0, plane_.cells().width() * cell.width(), plane_.cells().height() * cell.height());
    area.moveCenter(QRectF(rect()).center() + pan_ * pixelsPerMillimetre());
    return area;
}

QPointF SliceView::toPosition(const Vec3& voxel) const {
    const QPointF cell = plane_.toCell(voxel);
    const QSizeF size = plane_.cellMillimetres() * pixelsPerMillimetre();
    return sliceArea().topLeft() + QPointF(cell.x() * size.width(), cell.y() * size.height());
}

Pointer SliceView::pointerAt(QPointF position, Qt::KeyboardModifiers modifiers) {
    const QPointF inside = position - sliceArea().topLeft();
    const QSizeF size = plane_.cellMillimetres() * pixelsPerMillimetre();
    const QPointF cell(inside.x() / size.width(), inside.y() / size.height());
    return {*this, position, plane_.toVoxel(cell, slice()), heldButton_, modifiers};
}

void SliceView::goToSlice(int slice) {
    workspace_->moveCrosshair(plane_.movedToSlice(workspace_->crosshair(), slice));
    if (pointer_) {
        workspace_->hover(nearestVoxel(pointerAt(*pointer_).voxel));
    }
}

void SliceView::zoom(double factor, QPointF fixed) {
    const QPointF fromCentre = fixed - QRectF(rect()).center();
    pan_ -= fromCentre / pixelsPerMillimetre();
    zoom_ = std::clamp(zoom_ * factor, 0.25, std::max({plane_.cells().width(), plane_.cells().height(), 16}) / 4.0);
    pan_ += fromCentre / pixelsPerMillimetre();
    update();
}

void SliceView::fit() {
    zoom_ = 1;
    pan_ = {};
    update();
}

void SliceView::keepCrosshairInView() {
    const QPointF position = toPosition(centreOf(workspace_->crosshair()));
    if (!pointer_ && !QRectF(rect()).contains(position)) {
        pan_ += (QRectF(rect()).center() - position) / pixelsPerMillimetre();
    }
}

std::vector<std::uint8_t> SliceView::greyOf(const Sources& sources) const {
    if (!workspace_->isStreamed()) {
        return greyLayer(workspace_->document().image(), plane_, sources.slice, sources.display.contrast);
    }
    return sources.streamed ? greyLayer(sources.streamed->image, {sources.streamed->image.grid(), kind_}, 0,
                                        sources.display.contrast)
                            : std::vector<std::uint8_t>(plane_.cellCount());
}

std::vector<QRgb> SliceView::labelsOf(const Sources& sources) const {
    if (!sources.overlay) {
        return colourLayer(sources.annotation.labels, sources.annotation.table, plane_, sources.slice);
    }
    if (!workspace_->isStreamed()) {
        return sources.overlay->colours(plane_, sources.slice);
    }
    return sources.streamed ? segmentOverlay(sources.streamed->segments, sources.overlay->colourOfSegment, {})
                                  ->colours({sources.streamed->segments.grid(), kind_}, 0)
                            : std::vector<QRgb>();
}

void SliceView::refreshPicture() {
    const Sources now{slice(),
                      workspace_->display(),
                      workspace_->annotation(),
                      workspace_->presentation().overlay,
                      sliceArea(),
                      workspace_->streamedSlices().across(plane_.normalAxis())};
    const Sources before = std::exchange(sources_, now);
    const Annotation& annotation = now.annotation;
    const bool otherSlice = now.slice != before.slice || now.streamed != before.streamed;
    const bool otherColours = otherSlice || annotation.table != before.annotation.table;
    const QSize pixels = size() * devicePixelRatio();
    const bool stale = now.display != before.display || now.area != before.area || pixels != picture_.size();
    CellRows changed;
    const auto refresh = [&](auto& layer, auto fresh) {
        changed.includeChanges(layer, fresh, plane_.cells());
        layer = std::move(fresh);
    };

    layers_.cells = plane_.cells();
    if (otherSlice || annotation.settings.frame != before.annotation.settings.frame ||
        annotation.settings.filtered != before.annotation.settings.filtered ||
        now.display.contrast != before.display.contrast) {
        refresh(layers_.grey, greyOf(now));
    }
    if (otherColours || now.overlay != before.overlay || annotation.labels != before.annotation.labels) {
        refresh(layers_.labels, labelsOf(now));
    }
    if (otherColours || annotation.markers != before.annotation.markers) {
        refresh(layers_.markers, colourLayer(annotation.markers, annotation.table, plane_, now.slice));
    }
    const double ratio = devicePixelRatio();
    const QRectF area(now.area.topLeft() * ratio, now.area.size() * ratio);
    const int lineWidth = std::max(1, qRound(ratio));
    if (stale) {
        picture_ = composeSlice(layers_, now.display, pixels, area, lineWidth);
        picture_.setDevicePixelRatio(ratio);
    } else if (changed.first <= changed.last) {
        composeRows(picture_, layers_, now.display, area, lineWidth, changed);
    }
}

void SliceView::paintEvent(QPaintEvent* /*event*/) {
    if (!workspace_->hasDocument()) {
        return;
    }
    refreshPicture();
    QPainter painter(this);
    painter.drawImage(0, 0, picture_);
    if (const auto& box = workspace_->annotation().settings.box) {
        const Vec3 half(0.5, 0.5, 0.5);
        const int depth = workspace_->crosshair()[plane_.normalAxis()];
        const bool cutsIt = depth >= box->lower[plane_.normalAxis()] && depth < box->upper[plane_.normalAxis()];
        drawBox(painter,
                QRectF(toPosition(centreOf(box->lower) - half), toPosition(centreOf(box->upper) - half)).normalized(),
                cutsIt);
    }
    drawCrosshair(painter, kind_, toPosition(centreOf(workspace_->crosshair())), sliceArea());
    drawOrientationLetters(painter, kind_, rect());
    drawScaleBar(painter, pixelsPerMillimetre(), rect());
    painter.setRenderHint(QPainter::Antialiasing);
    tools_->paintMarks(painter, *this);
    if (pointer_) {
        tools_->current().paint(painter, pointerAt(*pointer_));
    }
    if (workspace_->isStreamed() && (!sources_.streamed || sources_.streamed->slice != indexSlice())) {
        drawTag(painter, {width() / 2.0, 34}, tr("Reading…"), QColor(kTextColour));
    }
}

void SliceView::mousePressEvent(QMouseEvent* event) {
    if (event->buttons() != event->button()) {
        return; // A second button does not interrupt a drag.
    }
    endDrag();
    workspace_->setActiveAxis(plane_.normalAxis());
    heldButton_ = event->button();
    pointer_ = event->position();
    Pointer pointer = pointerAt(event->position(), event->modifiers());
    pointer.isSecondClick = event->type() == QEvent::MouseButtonDblClick;
    if (event->modifiers().testFlag(Qt::ShiftModifier)) {
        workspace_->moveCrosshair(nearestVoxel(pointer.voxel));
    } else if (heldButton_ == Qt::LeftButton || heldButton_ == Qt::RightButton) {
        heldTool_ = &tools_->current();
        heldTool_->press(pointer);
    }
    update();
}

void SliceView::mouseMoveEvent(QMouseEvent* event) {
    const QPointF moved = event->position() - std::exchange(pointer_, event->position()).value_or(event->position());
    if (!event->buttons().testFlag(heldButton_)) {
        endDrag(); // A dialog took the release.
    }
    const Pointer pointer = pointerAt(event->position(), event->modifiers());
    if (heldTool_ != nullptr) {
        heldTool_->drag(pointer);
    } else if (heldButton_ == Qt::MiddleButton) {
        pan_ += moved / pixelsPerMillimetre();
    } else if (event->modifiers() == Qt::ShiftModifier) {
        workspace_->moveCrosshair(nearestVoxel(pointer.voxel));
    }
    workspace_->hover(nearestVoxel(pointer.voxel));
    update();
}

void SliceView::mouseReleaseEvent(QMouseEvent* event) {
    if (event->button() == heldButton_) {
        endDrag();
        update();
    }
}

void SliceView::endDrag() {
    heldButton_ = Qt::NoButton;
    if (Tool* const tool = std::exchange(heldTool_, nullptr)) {
        tool->release();
    }
}

void SliceView::wheelEvent(QWheelEvent* event) {
    constexpr int kNotch = QWheelEvent::DefaultDeltasPerStep;
    if (event->modifiers().testFlag(Qt::ControlModifier)) {
        zoom(std::pow(1.2, event->angleDelta().y() / static_cast<double>(kNotch)), event->position());
        return;
    }
    wheelRemainder_ += event->angleDelta().y(); // A touchpad sends parts of a notch.
    goToSlice(slice() + wheelRemainder_ / kNotch);
    wheelRemainder_ %= kNotch;
}

void SliceView::leaveEvent(QEvent* /*event*/) {
    pointer_.reset();
    workspace_->hover(std::nullopt);
    update();
}

} // namespace tarn::ui
