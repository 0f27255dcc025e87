#include "ui/model/active_object.hpp"

#include <QJsonArray>

namespace tarn::ui {

ActiveObject::ActiveObject(OpenDocument& document, Display& display, Notices& notices)
    : document_(&document), display_(&display), notices_(&notices) {
    connect(&document, &OpenDocument::opened, this, &ActiveObject::reset);
    connect(&document, &OpenDocument::changed, this, [this] {
        const LabelStyles& objects = document_->annotation().table.objects();
        label_ = objects.contains(label_) ? label_ : objects.begin()->first;
        if (paintOver_.kind == PaintOver::Kind::Object && !objects.contains(paintOver_.object)) {
            setPaintOver({.kind = PaintOver::Kind::Unlabelled});
        }
    });
    connect(&document, &OpenDocument::settled, this, &ActiveObject::changed);
    connect(&document, &OpenDocument::settled, this, &ActiveObject::paintOverChanged);
    connect(&document, &OpenDocument::savingView, this, &ActiveObject::save);
    connect(&document, &OpenDocument::restoringView, this, &ActiveObject::restore);
}

void ActiveObject::reset() {
    const Annotation& annotation = document_->annotation();
    const LabelStyles& objects = annotation.table.objects();
    const auto first = std::ranges::find_if(
        objects, [counts = annotation.voxelCounts()](const auto& entry) { return counts.contains(entry.first); });
    label_ = (first != objects.end() ? first : objects.begin())->first;
    paintOver_ = {};
}

void ActiveObject::save(QJsonObject* view) const {
    view->insert("activeObject", qint64{label_});
    view->insert("paintOver", QJsonArray{static_cast<int>(paintOver_.kind), qint64{paintOver_.object},
                                         paintOver_.range.low, paintOver_.range.high});
}

void ActiveObject::restore(const QJsonObject& view) {
    const auto object = static_cast<Label>(view["activeObject"].toInteger());
    set(document_->annotation().table.objects().contains(object) ? object : label_);
    const QJsonValue stored = view["paintOver"];
    setPaintOver(
        {static_cast<PaintOver::Kind>(std::clamp(stored[0].toInt(), 0, static_cast<int>(PaintOver::Kind::Range))),
         static_cast<Label>(stored[1].toInteger()),
         {stored[2].toDouble(), stored[3].toDouble()}});
}

void ActiveObject::set(Label object) {
    if (std::exchange(label_, object) != object) {
        emit changed();
    }
}

void ActiveObject::aimOutMarkerAt(const Index3& voxel) {
    const Annotation& annotation = document_->annotation();
    const Grid& grid = document_->grid();
    const Label there = grid.extent.contains(voxel) ? annotation.layerOf(label_).at(voxel) : 0;
    if (!annotation.isExisting(label_) || !annotation.isExisting(there) ||
        display_->settings().hidden.contains(there)) {
        return;
    }
    // About 15 mm in a scan of the body.
    const double reach = std::ranges::max(scaled(centreOf(Box::of(grid.extent).upper), grid.spacing).values) / 25;
    const Index3 steps = nearestVoxel({reach / grid.spacing[0], reach / grid.spacing[1], reach / grid.spacing[2]});
    const LabelMap around = LabelMap::fromBox(grid.extent, Box{voxel - steps, voxel + steps + Index3{1, 1, 1}}, 1);
    if (!annotation.layerOf(label_).within(around).voxelCounts().contains(label_)) {
        set(there);
    }
}

void ActiveObject::setPaintOver(const PaintOver& choice) {
    paintOver_ = choice;
    emit paintOverChanged();
}

LabelMap ActiveObject::paintable(const LabelMap& region, Label object) const {
    const Annotation& annotation = document_->annotation();
    const LabelMap& layer = annotation.layerOf(object);
    const LabelMap spared = layer.within(region).relabelled([&](Label own) {
        return own != object && (annotation.edits.locked.contains(own) || display_->settings().hidden.contains(own))
                   ? own
                   : 0;
    });
    const bool isOverAnotherLayer =
        paintOver_.kind == PaintOver::Kind::Object &&
        annotation.overlaps.layerOf(paintOver_.object) != annotation.overlaps.layerOf(object);
    return paintOver_.allowed(region.painted(spared, 0), object,
                              isOverAnotherLayer ? annotation.shapeOf(paintOver_.object).under(layer.only(object))
                                                 : layer,
                              document_->image());
}

bool ActiveObject::checkHasLabel() {
    const Annotation& annotation = document_->annotation();
    const bool has = annotation.voxelCounts().contains(label_);
    if (!has) {
        emit notices_->failed(
            tr("%1 has no label yet. Segment or paint it first.").arg(toQt(annotation.table.style(label_).name)));
    }
    return has;
}

bool ActiveObject::checkCanTurnTo(Label object) {
    const Annotation& annotation = document_->annotation();
    const bool wouldLoseMarkers = !annotation.overlaps.isInHand(object) && !annotation.markers.empty() &&
                                  (annotation.labelsAreOutdated() || annotation.needsExactRun());
    if (wouldLoseMarkers) {
        emit notices_->noticed(tr("That would put away markers that have no result yet. Segment or clear them first."));
    }
    return !wouldLoseMarkers;
}

bool ActiveObject::checkEditable(std::optional<Label> object) {
    const Annotation& annotation = document_->annotation();
    const bool locked = annotation.edits.locked.contains(object.value_or(label_));
    if (locked) {
        emit notices_->noticed(tr("%1 is locked. Unlock it (K) to change it, or add another object (N).")
                                   .arg(toQt(annotation.table.style(object.value_or(label_)).name)));
    }
    return !locked && checkCanTurnTo(object.value_or(label_));
}

bool ActiveObject::checkPaintable(Layer layer, Side side, std::optional<Label> object) {
    // An OUT marker may serve other objects, unless it is a correction.
    const bool isShared = layer == Layer::Markers && side == Side::Outside &&
                          !document_->annotation().isExisting(object.value_or(label_));
    return isShared ? checkCanTurnTo(object.value_or(label_)) : checkEditable(object);
}

bool ActiveObject::paint(const LabelMap& region, Layer layer, Side side, const QString& editName,
                         std::optional<Label> object) {
    const Label target = object.value_or(label_);
    if (!document_->annotation().table.objects().contains(target) || !checkPaintable(layer, side, target)) {
        return false;
    }
    if (auto hidden = display_->settings().hidden; hidden.erase(target) != 0) {
        display_->set(&DisplaySettings::hidden, hidden);
    }
    document_->edit(editName, [&](Annotation& a) {
        if (side == Side::Inside) {
            const LabelMap allowed = paintable(region, target);
            layer == Layer::Markers ? a.paintMarkers(allowed, target) : a.addByHand(allowed, target);
        } else if (layer == Layer::Markers) {
            a.paintOutMarkers(region, target);
        } else {
            a.eraseByHand(region.painted(a.layerOf(target).within(region).without(target), 0), target);
        }
    });
    return true;
}

} // namespace tarn::ui
