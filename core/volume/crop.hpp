#pragma once

#include "core/volume/label_map.hpp"
#include "core/volume/volume.hpp"

// `box` is not empty, and lies within the volume. A box of the whole volume costs nothing.
namespace tarn {

[[nodiscard]] Volume cropped(const Volume& volume, const Box& box);
[[nodiscard]] LabelMap cropped(const LabelMap& labels, const Box& box);

/// The inverse: puts the content of `box` back on the whole grid, with 0 around it.
[[nodiscard]] Volume uncropped(const Volume& part, const Box& box, const Grid& whole);
[[nodiscard]] LabelMap uncropped(const LabelMap& part, const Box& box, const Extent& whole);

} // namespace tarn
