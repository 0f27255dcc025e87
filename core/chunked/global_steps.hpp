#pragma once

#include "core/chunked/chunk_records.hpp"
#include "core/hierarchy/hierarchy.hpp"

namespace tarn::chunked {

/// Finishes the size merging from the deferred edges of all chunks, and numbers the segments.
void mergeAcrossChunks(const Chunks& chunks, std::uint32_t minSize, MemoryMeter& meter, Progress& progress);

/// Turns a chunk's contacts into its part of the region graph.
void sortChunkGraph(const Chunks& chunks, std::size_t chunk, Grouping grouping = Grouping::ByPair);

/// The maximum spanning forest, from the chunks' graphs as they stream by.
[[nodiscard]] std::vector<Edge> streamTree(const Chunks& chunks, std::size_t segments, MemoryMeter& meter,
                                           Progress& progress);

/// The whole region graph, which unlike the others has to fit in memory.
[[nodiscard]] std::vector<Contact> gatherContacts(const Chunks& chunks, Progress& progress,
                                                  Grouping grouping = Grouping::ByPair);

} // namespace tarn::chunked
