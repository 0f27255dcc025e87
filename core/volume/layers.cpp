#include "core/volume/layers.hpp"

namespace tarn {

void addToLayers(Layers& layers, const LabelMap& object) {
    const auto roomy =
        std::ranges::find_if(layers, [&](const LabelMap& layer) { return object.within(layer).empty(); });
    if (roomy != layers.end()) {
        *roomy = roomy->under(object);
    } else {
        layers.push_back(object);
    }
}

Layers packed(const Layers& layers) {
    Layers few;
    for (const LabelMap& layer : layers) {
        addToLayers(few, layer);
    }
    return few;
}

LabelMap flattened(const Layers& layers) {
    const auto sizes = voxelCountsOf(layers);
    LabelMap flat = layers.front();
    for (const LabelMap& layer : std::span(layers).subspan(1)) {
        flat = flat.overlaid(layer, [&](Label own, Label other) {
            return own != 0 && std::pair(sizes.at(own), own) < std::pair(sizes.at(other), other) ? own : other;
        });
    }
    return flat;
}

LabelMap objectIn(const Layers& layers, Label label) {
    const auto holder =
        std::ranges::find_if(layers, [label](const LabelMap& layer) { return layer.voxelCounts().contains(label); });
    return holder != layers.end() ? holder->only(label) : LabelMap(layers.front().extent());
}

std::map<Label, std::size_t> voxelCountsOf(const Layers& layers) {
    std::map<Label, std::size_t> counts;
    for (const LabelMap& layer : layers) {
        counts.merge(layer.voxelCounts());
    }
    return counts;
}

} // namespace tarn
