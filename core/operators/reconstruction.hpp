#pragma once

#include "core/operators/operator_context.hpp"
#include "core/volume/label_map.hpp"
#include "core/volume/volume.hpp"

#include <optional>

namespace tarn {

// Connected filters: they fill basins, or cut domes down, and move no edge. Each is f_peak with its own handicaps.
// Voxels that are not finite are walls and keep their value. A result has the image's type if that can hold it.

enum class Reconstruction : std::uint8_t {
    /// By erosion, from a marker above the image. Where it is below, it counts as the image.
    Superior,
    /// By dilation, from a marker below the image.
    Inferior,
    /// Each voxel of the marker that is above the image fills its own basin up to its value.
    Local,
};

/// `marker` has the image's extent. Where it is not finite, no path starts.
[[nodiscard]] Volume reconstruct(const Volume& image, const Volume& marker, Reconstruction kind,
                                 const OperatorContext& context);

/// For a local reconstruction from a file, in which 0 means no seed, unless NaN is there to say so.
[[nodiscard]] Volume withoutZeros(const Volume& marker);

/// The marker that has `level`, or else the image's own value, on `seeds`, and starts no path elsewhere.
[[nodiscard]] Volume markerOn(const LabelMap& seeds, const Volume& image, std::optional<double> level = {});

/// The h-minima and h-maxima transforms: basins lose `height` of their depth, so that the shallower ones vanish.
[[nodiscard]] Volume suppressExtrema(const Volume& image, double height, Polarity polarity,
                                     const OperatorContext& context);

/// Hole closing and dome removal: levels whatever does not drain to the border, or to voxels that are not finite
/// and reach it.
[[nodiscard]] Volume levelEnclosed(const Volume& image, Polarity polarity, const OperatorContext& context);

/// Area closing and opening: fills each basin until it holds at least `voxels` voxels.
[[nodiscard]] Volume levelSmall(const Volume& image, std::size_t voxels, Polarity polarity,
                                const OperatorContext& context);

} // namespace tarn
