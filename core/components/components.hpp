#pragma once

#include "core/measure/intensity.hpp"
#include "core/volume/label_map.hpp"
#include "core/volume/progress.hpp"

#include <optional>

namespace tarn {

/// Neighbours share a face, at least an edge, or at least a corner: 6, 18 or 26 of them.
enum class Connectivity : std::uint8_t { Faces, Edges, Corners };

/// Along how many axes a neighbour may be displaced.
constexpr int reachOf(Connectivity connectivity) {
    return static_cast<int>(connectivity) + 1;
}

struct ComponentOptions {
    /// If set, the voxels in this range, both ends included, are the foreground. Otherwise neighbours are connected
    /// when they have the same value and it is neither 0 nor NaN.
    std::optional<ValueRange> threshold{};
    Connectivity connectivity = Connectivity::Faces;
};

struct Components {
    /// 32-bit labels from 1 to `count`, in the raster order of each component's first voxel.
    Volume labels;
    std::size_t count = 0;
    std::size_t workingBytes = 0;
};

/// Labels runs rather than voxels, 64 voxels at a time and on all threads.
[[nodiscard]] Components labelComponents(const Volume& image, const ComponentOptions& options, Progress& progress);

/// The serial two-pass labelling that Oliveira and Lotufo compare with. It is here as a baseline.
[[nodiscard]] Components labelComponentsInTwoPasses(const Volume& image, const ComponentOptions& options,
                                                    Progress& progress);

} // namespace tarn
