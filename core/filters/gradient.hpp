#pragma once

#include "core/volume/progress.hpp"
#include "core/volume/volume.hpp"

namespace tarn {

/// The length of the central-difference gradient of a blurred image, in its units for each finest voxel spacing.
[[nodiscard]] Volume gradientMagnitude(const Volume& blurred);

/// That of the image after a blur of one finest spacing.
[[nodiscard]] Volume smoothGradient(const Volume& image, Progress& progress);

/// A gradient on a logarithmic scale of whole numbers, 256 to the octave, so that a flood can use
/// buckets. It is meant for operators that need only that order.
[[nodiscard]] Volume inWholeSteps(Volume&& gradient);
/// The same steps of gradientMagnitude(), in 16 bits and with 0 for NaN.
[[nodiscard]] Volume gradientSteps(const Volume& blurred);
[[nodiscard]] float gradientOfStep(double step);

} // namespace tarn
