#include "core/document/label_table.hpp"

#include <cmath>
#include <numbers>

namespace tarn {
namespace {

constexpr Colour kBackgroundColour{74, 144, 255};

} // namespace

Colour defaultColour(Label label) {
    constexpr std::array<Colour, 8> kFirst{{{255, 128, 64},
                                            {84, 214, 132},
                                            {250, 214, 72},
                                            {226, 104, 214},
                                            {72, 214, 224},
                                            {244, 84, 104},
                                            {168, 136, 255},
                                            {184, 224, 84}}};
    if (label >= 1 && label <= kFirst.size()) {
        return kFirst[label - 1];
    }
    // Steps of the golden ratio keep neighbouring labels far apart in hue.
    const double hue = 2 * std::numbers::pi * std::numbers::phi * label;
    const double brightness = 150 + 12 * (label % 3);
    const auto channel = [&](int third) {
        return static_cast<std::uint8_t>(brightness + 80 * std::cos(hue + third * 2 * std::numbers::pi / 3));
    };
    return {channel(0), channel(1), channel(2)};
}

LabelTable::LabelTable() {
    addObject();
}

LabelStyle LabelTable::style(Label label) const {
    if (const auto object = objects_.find(label); object != objects_.end()) {
        return object->second;
    }
    return {label == background_ ? "OUT" : "Object " + std::to_string(label), colour(label)};
}

Colour LabelTable::colour(Label label) const {
    if (const auto object = objects_.find(label); object != objects_.end()) {
        return object->second.colour;
    }
    return label == background_ ? kBackgroundColour : defaultColour(label);
}

Label LabelTable::addObject() {
    Label label = 1;
    while (label == background_ || objects_.contains(label)) {
        ++label;
    }
    setStyle(label, style(label));
    return label;
}

void LabelTable::setStyle(Label object, LabelStyle style) {
    objects_[object] = std::move(style);
}

void LabelTable::remove(Label object) {
    objects_.erase(object);
    if (objects_.empty()) {
        addObject();
    }
}

void LabelTable::include(const LabelMap& labels) {
    for (const auto& [label, count] : labels.voxelCounts()) {
        if (label != background_) {
            setStyle(label, style(label));
        }
    }
}

void LabelTable::setBackground(Label label) {
    background_ = label;
    remove(label);
}

} // namespace tarn
