#pragma once

#include "core/chunked/chunk_affinities.hpp"

namespace tarn::chunked {

/// Does as much of the size merging as one chunk can decide, and records the rest as deferred edges.
void mergeWithinChunk(const Chunks& chunks, std::size_t chunk, const ChunkAffinities& affinities, std::uint32_t minSize,
                      float mergeAffinity, MemoryMeter& meter, Grouping grouping = Grouping::ByPair);

} // namespace tarn::chunked
