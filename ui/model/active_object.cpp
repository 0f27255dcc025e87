#include "ui/model/active_object.hpp"

namespace tarn::ui {

ActiveObject::ActiveObject(OpenDocument& document, Notices& notices) : document_(&document), notices_(&notices) {
    const auto objects = [this]() -> auto& { return document_->annotation().table.objects(); };
    connect(&document, &OpenDocument::opened, this, [=, this] { label_ = objects().begin()->first; });
    connect(&document, &OpenDocument::changed, this,
            [=, this] { label_ = objects().contains(label_) ? label_ : objects().begin()->first; });
    connect(&document, &OpenDocument::settled, this, &ActiveObject::changed);
    connect(&document, &OpenDocument::savingView, this,
            [this](QJsonObject* view) { view->insert("activeObject", qint64{label_}); });
    connect(&document, &OpenDocument::restoringView, this, [=, this](const QJsonObject& view) {
        const auto object = static_cast<Label>(view["activeObject"].toInteger());
        set(objects().contains(object) ? object : label_);
    });
}

void ActiveObject::set(Label object) {
    if (std::exchange(label_, object) != object) {
        emit changed();
    }
}

bool ActiveObject::checkHasLabel() {
    const Annotation& annotation = document_->annotation();
    const bool has = annotation.labels.voxelCounts().contains(label_);
    if (!has) {
        emit notices_->failed(
            tr("%1 has no label yet. Segment or paint it first.").arg(toQt(annotation.table.style(label_).name)));
    }
    return has;
}

bool ActiveObject::checkUnlocked(std::optional<Label> object) {
    const Annotation& annotation = document_->annotation();
    const bool locked = annotation.edits.locked.contains(object.value_or(label_));
    if (locked) {
        emit notices_->noticed(tr("%1 is locked. Unlock it (K) to change it, or add another object (N).")
                                   .arg(toQt(annotation.table.style(object.value_or(label_)).name)));
    }
    return !locked;
}

bool ActiveObject::checkPaintable(Layer layer, Side side, std::optional<Label> object) {
    return (layer == Layer::Markers && side == Side::Outside) || checkUnlocked(object);
}

bool ActiveObject::paint(const LabelMap& region, Layer layer, Side side, const QString& editName,
                         std::optional<Label> object) {
    const Label target = object.value_or(label_);
    if (!document_->annotation().table.objects().contains(target) || !checkPaintable(layer, side, target)) {
        return false;
    }
    document_->edit(editName, [&](Annotation& a) {
        if (layer == Layer::Markers) {
            a.paintMarkers(region, side == Side::Inside ? target : a.table.background());
        } else if (side == Side::Inside) {
            a.addByHand(region, target);
        } else {
            a.eraseByHand(region, target);
        }
    });
    return true;
}

} // namespace tarn::ui
