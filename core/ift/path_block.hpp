#pragma once

#include <array>
#include <cstddef>

namespace tarn {

/// A cube of voxels with a layer of its neighbours around it, small enough for the cache. Sweeping over all of it
/// several times, with vector instructions, is faster than a queue that visits each voxel once and waits for memory.
struct PathBlock {
    static constexpr int kEdge = 16;
    static constexpr int kSide = kEdge + 2;

    template <class T>
    using Plane = std::array<std::array<T, kSide>, kSide>;

    /// Indexed by z, y and x. Whole numbers, so that sums are exact.
    std::array<Plane<double>, kSide> paths;
    /// For each axis, the arc from a voxel to the previous one. It is infinite where there is none.
    std::array<std::array<Plane<float>, kSide>, 3> arcs;

    /// Lowers the paths inside until no arc improves one. Returns a bit for each plane that has changed.
    unsigned relax();
};

} // namespace tarn
