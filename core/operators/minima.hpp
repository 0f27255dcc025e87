#pragma once

#include "core/components/components.hpp"
#include "core/ift/path_queues.hpp"
#include "core/operators/operator_context.hpp"

namespace tarn {

/// The roots of f_ini's forest, as 1 in an 8-bit volume. With Fifo ties they are all the voxels of the regional minima,
/// and with Lifo ties one voxel of each. With Polarity::Domes they are those of the maxima.
[[nodiscard]] Volume regionalMinima(const Volume& image, Ties ties, Polarity polarity, const OperatorContext& context);

/// The watershed with f_peak from every regional minimum. Basins are numbered in the raster order of their minima.
[[nodiscard]] Components watershedFromMinima(const Volume& image, const OperatorContext& context);

/// The image or its gradient, without the basins that are shallower than `depth`. Only the order of its values counts.
[[nodiscard]] Volume reliefForWatershed(const Volume& image, bool gradient, double depth,
                                        const OperatorContext& context);

} // namespace tarn
