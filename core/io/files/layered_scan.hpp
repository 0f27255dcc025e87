#pragma once

#include "core/document/scan.hpp"
#include "core/volume/label_conversion.hpp"

namespace tarn {

/// A segmentation of these objects, of which there is at least one layer.
[[nodiscard]] inline Scan scanOfLayers(const Layers& layers, const Grid& grid, Provenance provenance) {
    provenance.layers = layers.size() > 1 ? layers : Layers();
    return {toVolume(flattened(layers), grid), std::move(provenance)};
}

} // namespace tarn
