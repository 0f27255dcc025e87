#pragma once

#include "core/volume/progress.hpp"
#include "core/volume/volume.hpp"

namespace tarn {

/// Perona and Malik's edge-preserving smoothing of a float32 image, which it takes over. Steps well below `edge` are
/// evened out, and those well above it stay. NaN neither changes nor spreads.
[[nodiscard]] Volume diffuse(Volume&& image, double edge, int iterations, Progress& progress);

} // namespace tarn
