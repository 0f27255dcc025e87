#pragma once

#include "core/measure/intensity.hpp"
#include "core/volume/adjacency.hpp"
#include "core/volume/label_map.hpp"
#include "core/volume/progress.hpp"

#include <optional>

namespace tarn {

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
