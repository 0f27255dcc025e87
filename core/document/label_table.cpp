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
    // Steps of the golden ratio keep neighbouring labels far apart in hue. A slice can need 100,000 colours, so a
    // parabola stands in for the cosine.
    constexpr auto kGoldenStep = static_cast<std::uint32_t>((std::numbers::phi - 1) * 0x1p32);
    const auto channel = [&](std::uint32_t third) {
        const int hue = static_cast<int>((label * kGoldenStep + third * 0x55555555U) >> 24U);
        const int halfWave = hue % 128 * (128 - hue % 128) * 80 / 4096;
        return static_cast<std::uint8_t>(150 + 12 * (label % 3) + (hue < 128 ? halfWave : -halfWave));
    };
    return {channel(0), channel(1), channel(2)};
}

LabelStyle styleOf(const LabelStyles& styles, Label label) {
    const auto style = styles.find(label);
    return style != styles.end() ? style->second : LabelStyle{"Object " + std::to_string(label), defaultColour(label)};
}

LabelTable::LabelTable() {
    addObject();
}

LabelStyles& LabelTable::ownObjects() {
    // Taking a reference, unlike reading the count, orders this after a worker that has just let go of its copy.
    if (std::shared_ptr(objects_).use_count() > 2) {
        objects_ = std::make_shared<LabelStyles>(*objects_);
    }
    return *objects_;
}

LabelStyle LabelTable::style(Label label) const {
    return label == background_ ? LabelStyle{"OUT", kBackgroundColour} : styleOf(*objects_, label);
}

Colour LabelTable::colour(Label label) const {
    if (const auto object = objects_->find(label); object != objects_->end()) {
        return object->second.colour;
    }
    return label == background_ ? kBackgroundColour : defaultColour(label);
}

Label LabelTable::addObject() {
    Label label = 1;
    while (label == background_ || objects_->contains(label)) {
        ++label;
    }
    setStyle(label, style(label));
    return label;
}

void LabelTable::setStyle(Label object, LabelStyle style) {
    ownObjects()[object] = std::move(style);
}

void LabelTable::remove(Label object) {
    ownObjects().erase(object);
    if (objects_->empty()) {
        addObject();
    }
}

void LabelTable::include(const LabelMap& labels) {
    for (const auto& [label, count] : labels.voxelCounts()) {
        if (label != background_ && !objects_->contains(label)) {
            setStyle(label, style(label));
        }
    }
}

void LabelTable::setBackground(Label label) {
    background_ = label;
    remove(label);
}

} // namespace tarn
