#include "ui/model/display.hpp"

#include <QJsonArray>

#include <cassert>

namespace tarn::ui {

Display::Display(const OpenDocument& document) : document_(&document) {
    connect(&document, &OpenDocument::opened, this, &Display::reset);
    connect(&document, &OpenDocument::changed, this, &Display::followUnits);
    connect(&document, &OpenDocument::changed, this, &Display::forgetDeletedObjects);
    connect(&document, &OpenDocument::settled, this, &Display::changed);
    connect(&document, &OpenDocument::savingView, this, &Display::save);
    connect(&document, &OpenDocument::restoringView, this, &Display::restore);
}

bool Display::looksLikeCt() const {
    // Air is -1000, and padding lies below it. Bone ends at a few thousand.
    const ValueRange& typical = intensities_.typical;
    return showsCt() || (document_->scan().provenance.modality.empty() && !otherUnits_ && typical.low >= -3100 &&
                         typical.low <= -700 && typical.high >= 80 && typical.high <= 3500);
}

bool Display::showsWholeNumbers() const {
    return visitType(document_->image().type(), []<class T>(T) { return std::is_integral_v<T>; });
}

void Display::present(const Presentation& presentation) {
    assert(!presentation.highlight ||
           presentation.highlight->extent() == presentation.highlightGrid.value_or(document_->grid()).extent);
    presentation_ = presentation;
    if (document_->isOpen()) {
        emit presented();
    }
}

void Display::reset() {
    constexpr ValueRange kSoftTissue{-135, 215};
    intensities_ = document_->scanIntensities();
    otherUnits_.reset();
    const ValueRange& typical = intensities_.typical;
    const bool hasAirAndTissue = typical.low < kSoftTissue.low && typical.high > kSoftTissue.centre();
    settings_.contrast = looksLikeCt() && hasAirAndTissue ? kSoftTissue : typical;
    settings_.hidden.clear();
    presentation_ = {};
}

void Display::forgetDeletedObjects() {
    const LabelStyles& objects = document_->annotation().table.objects();
    if (std::erase_if(settings_.hidden, [&](Label object) { return !objects.contains(object); }) > 0) {
        emit changed();
    }
}

void Display::followUnits() {
    const auto& filtered = document_->annotation().settings.filtered;
    const auto wanted = filtered && !filtered->keepsUnits ? filtered : nullptr;
    if (wanted == otherUnits_) {
        return;
    }
    if (!std::exchange(otherUnits_, wanted)) {
        scanContrast_ = settings_.contrast;
    }
    intensities_ = wanted ? Intensities{summariseIntensities(wanted->volume).range, automaticContrast(wanted->volume)}
                          : document_->scanIntensities();
    settings_.contrast = wanted ? intensities_.typical : scanContrast_;
    emit changed();
    emit unitsChanged();
}

void Display::save(QJsonObject* view) const {
    view->insert("contrast", QJsonArray{settings_.contrast.low, settings_.contrast.high});
    view->insert("opacity", settings_.opacityPercent);
    view->insert("labelsVisible", settings_.labelsVisible);
    view->insert("outlineOnly", settings_.outlineOnly);
    view->insert("markersVisible", settings_.markersVisible);
    view->insert("volumePreset", static_cast<int>(settings_.volumePreset));
    QJsonArray hidden;
    for (const qint64 object : settings_.hidden) {
        hidden.append(object);
    }
    view->insert("hidden", hidden);
}

void Display::restore(const QJsonObject& view) {
    const ValueRange contrast{view["contrast"][0].toDouble(), view["contrast"][1].toDouble()};
    settings_ = {contrast.width() > 0 ? contrast : settings_.contrast,
                 std::clamp(view["opacity"].toInt(settings_.opacityPercent), 0, 100),
                 view["labelsVisible"].toBool(settings_.labelsVisible),
                 view["outlineOnly"].toBool(settings_.outlineOnly),
                 view["markersVisible"].toBool(settings_.markersVisible),
                 static_cast<VolumePreset>(
                     std::clamp(view["volumePreset"].toInt(), 0, static_cast<int>(VolumePreset::Contrast)))};
    for (const auto& object : view["hidden"].toArray()) {
        settings_.hidden.insert(static_cast<Label>(object.toInteger()));
    }
    forgetDeletedObjects();
    emit changed();
}

} // namespace tarn::ui
