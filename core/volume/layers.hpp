#pragma once

#include "core/volume/label_map.hpp"

namespace tarn {

/// Objects that may overlap. Each label lies wholly in one of the maps, and all have the same extent.
using Layers = std::vector<LabelMap>;

/// Puts an object into the first layer that has room for it.
void addToLayers(Layers& layers, const LabelMap& object);

/// The same objects in as few layers as that gives.
[[nodiscard]] Layers packed(const Layers& layers);

/// One label a voxel. The smaller object wins, so that a lesion stays in its gland. There is at least one layer.
[[nodiscard]] LabelMap flattened(const Layers& layers);

/// Empty if none has it. There is at least one layer.
[[nodiscard]] LabelMap objectIn(const Layers& layers, Label label);

[[nodiscard]] std::map<Label, std::size_t> voxelCountsOf(const Layers& layers);

} // namespace tarn
