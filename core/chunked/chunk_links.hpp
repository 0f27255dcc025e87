#pragma once

#include "core/chunked/chunk_affinities.hpp"

namespace tarn::chunked {

// Where each voxel drains. A plateau that crosses chunks is divided by the distance from its exits, as any other is:
// chunks tell each other the distances on their faces until none changes.

/// How far around a chunk findChunkLinks() reads.
inline constexpr int kLinkHalo = 3;

void findChunkLinks(const Chunks& chunks, std::size_t chunk, const ChunkAffinities& affinities,
                    const BasinThresholds& thresholds, MemoryMeter& meter, const Progress& progress);

/// Returns whether the distances on the chunk's faces have changed. They only ever fall, and are always those of real
/// paths, so chunks may do this in any order and at once.
bool updatePlateaus(const Chunks& chunks, std::size_t chunk, MemoryMeter& meter);

/// Once no distance changes any more.
[[nodiscard]] std::vector<Links> finalLinks(const Chunks& chunks, std::size_t chunk, MemoryMeter& meter);

} // namespace tarn::chunked
