#pragma once

#include "core/volume/progress.hpp"
#include "core/volume/volume.hpp"

#include <vector>

namespace tarn {

/// What is taken out of a time series before its voxels are compared.
struct Cleaning {
    /// Removes a straight line from each time course.
    bool detrend = false;
    /// The full width at half maximum of a Gaussian over each frame, or 0 for none.
    double smoothingMillimetres = 0;
    /// Each has a value for every frame, and is regressed out together with the line.
    std::vector<std::vector<double>> confounds{};

    [[nodiscard]] bool isNeeded() const { return detrend || smoothingMillimetres > 0 || !confounds.empty(); }
    /// For `count` frames from `first` on.
    [[nodiscard]] Cleaning ofFrames(std::size_t first, std::size_t count) const;
};

/// The series as float32 about each voxel's mean, or the series itself if no cleaning is needed. A voxel that is not
/// finite in some frame is NaN in all. Throws Error if the confounds do not fit the frames, or leave too little of
/// them.
[[nodiscard]] Volume cleaned(const Volume& series, const Cleaning& cleaning, Progress& progress);

} // namespace tarn
