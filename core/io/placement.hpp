#pragma once

#include "core/document/scan.hpp"
#include "core/volume/progress.hpp"
#include "core/volume/resample.hpp"

// Making a label file usable on an image. Each step adds a notice to the scan if it loses or changes anything.
namespace tarn {

/// Merges the layers of a segmentation into one. Segments that shared a value get new ones, and where segments
/// overlap, the later one wins.
void flattenLayers(Scan& scan);

/// Moves the scan to `grid` by physical position. On a grid that is only flipped, permuted or cropped that is exact.
/// Throws Error if the two do not overlap.
void placeOnGrid(Scan& scan, const Grid& grid, Interpolation interpolation, Progress& progress);

} // namespace tarn
