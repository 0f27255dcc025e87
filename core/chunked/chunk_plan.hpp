#pragma once

#include "core/arrays/array_source.hpp"
#include "core/hierarchy/hierarchy.hpp"

namespace tarn::chunked {

/// How one process spends its memory.
struct ChunkPlan {
    int edge = 0;
    /// How many chunks are worked on at once.
    std::size_t workers = 1;
    /// For decoded chunks of the input.
    std::size_t cacheBytes = 0;
};

/// A memory limit is a promise, and so has to hold even for noise, where nearly every voxel is a basin.
enum class Data : std::uint8_t { Usual, Worst };

/// What a voxel takes while its chunk, or the whole volume, is worked on.
[[nodiscard]] double workingBytesPerVoxel(const ArrayInfo& input, const HierarchyOptions& options, Data data);

/// Chunks of that `edge`, or else the largest that are of use and fit in `bytes`. Throws Error if none does.
/// `seedReach` is that of SeedOptions, if there are seeds.
[[nodiscard]] ChunkPlan planChunks(const ArrayInfo& input, double bytesPerVoxel, std::size_t bytes,
                                   std::optional<int> edge, std::size_t ranks, int seedReach = 0);

} // namespace tarn::chunked
