#pragma once

#include "core/chunked/chunk_affinities.hpp"

// The steps that stand in for basins and size merging when the fragments are the user's own.
namespace tarn::chunked {

/// Records each fragment in the chunk as a piece, whose `first` is the user's label.
void recordFragments(const Chunks& chunks, std::size_t chunk, const ArraySource& fragments,
                     const ChunkAffinities& affinities, Grouping grouping, MemoryMeter& meter);

/// Gives the pieces the labels that linkFragments() would.
void labelFragments(const Chunks& chunks, Progress& progress);

} // namespace tarn::chunked
