#pragma once

#include "core/volume/extent.hpp"
#include "core/volume/progress.hpp"

#include <optional>

namespace tarn {

/// The state of a running flood, or the peaks of a finished one.
struct FloodFigures {
    std::size_t voxels = 0;
    double seconds = 0;
    std::size_t queueEntries = 0;
    std::size_t bricks = 0;
    std::size_t workingBytes = 0;
    Extent extent;
    /// Known once the flood is over. It marks the other figures as peaks.
    std::optional<double> brickFill{};
};

/// What Felkel's variant I, the textbook implementation, needs for a volume of this size.
[[nodiscard]] inline double variantOneBytes(const Extent& extent) {
    return 10.25 * static_cast<double>(extent.voxelCount());
}

void showFloodFigures(Progress& progress, const FloodFigures& figures);

} // namespace tarn
