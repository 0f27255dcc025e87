#pragma once

#include "core/volume/progress.hpp"
#include "core/volume/volume.hpp"

#include <vector>

namespace tarn {

/// The image as float32, blurred by the same number of millimetres along each axis. Beyond the border, the border
/// repeats. Voxels that are not finite become NaN, and do not spread.
[[nodiscard]] Volume gaussianBlur(const Volume& image, double sigmaMillimetres, Progress& progress);

/// The length of the central-difference gradient of a blurred image, in its units for each finest voxel spacing.
[[nodiscard]] Volume gradientMagnitude(const Volume& blurred);

/// That of the image after a blur of one finest spacing.
[[nodiscard]] Volume smoothGradient(const Volume& image, Progress& progress);

/// A gradient on a logarithmic scale of whole numbers, 256 to the octave, so that a flood can
/// use buckets. It is meant for operators that need only that order.
[[nodiscard]] Volume inWholeSteps(Volume&& gradient);
[[nodiscard]] float gradientOfStep(double step);

/// The median size of the steps between neighbours along the finest axis, leaving out flat and NaN ones, or 1 if there
/// are none. It is the float32 image's own unit of noise and texture, and far below its edges if it has no noise.
[[nodiscard]] double medianStep(const Volume& image);

/// The steps that medianStep() looks at, which can be gathered a part of the image at a time.
struct StepSample {
    /// How many voxels back from a sampled one it looks.
    static constexpr int kReach = 3;

    std::vector<float> steps;
    std::size_t textured = 0;

    /// Adds the samples in `own`. `part` starts at `origin` in an image of the extent `whole`.
    void add(const Volume& part, const Index3& origin, const Box& own, const Extent& whole);
    [[nodiscard]] double median();
};

} // namespace tarn
