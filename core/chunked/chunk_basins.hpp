#pragma once

#include "core/chunked/chunk_records.hpp"

namespace tarn::chunked {

/// The basins of one chunk by itself. Labelling the links again is cheaper than storing the labels.
struct ChunkBasins {
    ChunkBasins(const Chunks& chunks, std::size_t chunk, std::uint32_t minSize, MemoryMeter& meter,
                Sizes counted = Sizes::Voxels);

    Buffer<Label> labels;
    /// By label. Here `shared` counts the basins on this chunk's faces.
    std::vector<Piece> basins;
    std::vector<FaceVoxel> faces;

    void recordFaces(const Chunks& chunks, std::size_t chunk) const;
};

/// Joins the basins that are linked across faces.
void stitchBasins(const Chunks& chunks, std::uint32_t minSize, MemoryMeter& meter, Progress& progress);

/// a + b, but no more than `limit`.
[[nodiscard]] inline std::uint32_t sumUpTo(std::uint32_t limit, std::uint32_t a, std::uint32_t b) {
    return static_cast<std::uint32_t>(std::min<std::uint64_t>(std::uint64_t{a} + b, limit));
}

/// Throws Error if that many pieces cannot be numbered, or `bytesEach` for them will not fit.
void requireRoomForPieces(std::size_t count, std::size_t bytesEach);

} // namespace tarn::chunked
