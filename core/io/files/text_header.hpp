#pragma once

#include "core/document/scan.hpp"

#include <bit>

// For the formats that are a few lines of text, then the compressed voxels. They are written by us rather than by ITK
// so that every byte goes through OutputFile, which notices a full disk, and so that a long write can be cancelled.
namespace tarn {

static_assert(std::endian::native == std::endian::little);

/// Two if the source was a plane that needs no third coordinate.
inline std::size_t spaceAxisCount(const Volume& volume, const Provenance& provenance) {
    const Grid& grid = volume.grid();
    const bool flat = grid.extent[2] == 1 && grid.origin[2] == 0 && grid.step(2) == Vec3(0, 0, 1) &&
                      grid.axes[0][2] == 0 && grid.axes[1][2] == 0;
    return provenance.planar && flat && volume.frameCount() == 1 ? 2 : 3;
}

template <class Item>
std::string joined(std::size_t count, const Item& item, std::string_view separator = " ") {
    std::string text;
    for (std::size_t i = 0; i < count; ++i) {
        text.append(i > 0 ? separator : "").append(item(i));
    }
    return text;
}

inline std::string sizesText(const Volume& volume, std::size_t axes) {
    return joined(axes,
                  [&](std::size_t i) { return std::to_string(i < 3 ? volume.extent()[i] : volume.frameCount()); });
}

} // namespace tarn
