#pragma once

#include "core/volume/label_map.hpp"
#include "core/volume/progress.hpp"
#include "core/volume/volume.hpp"

#include <optional>

namespace tarn {

/// The voxels of a time series that are parcellated.
struct SeriesMask {
    /// Label 1.
    LabelMap voxels;
    /// How they were chosen, as a sentence.
    std::string description;
    /// Those in the mask that never change. Their edges weigh 0.
    std::size_t constantVoxels = 0;
    /// Those that an automatic mask has left out for it, as it does a blank background.
    std::size_t constantLeftOut = 0;
    /// Those left out because a frame is NaN or infinite there.
    std::size_t nonFiniteVoxels = 0;
    /// Connected by faces.
    std::size_t pieces = 0;

    [[nodiscard]] std::string summary() const;
};

/// From the labelled voxels of `given`, or else from the brightness of the series. Throws Error if nothing is left.
[[nodiscard]] SeriesMask maskOfSeries(const Volume& series, const std::optional<LabelMap>& given, MemoryMeter& meter,
                                      Progress& progress);

} // namespace tarn
