#pragma once

#include "core/hierarchy/basins.hpp"
#include "core/volume/face_neighbours.hpp"

namespace tarn {

// The three parts of findBasins().

/// A bit for each direction, in the order of FaceNeighbours, and two marks.
using Links = std::uint8_t;
inline constexpr Links kDirections = 0x3f;
/// The voxel is on a plateau under `high`, and has not found its way off it.
inline constexpr Links kOnPlateau = 0x40;
inline constexpr Links kDiscarded = 0x80;

constexpr Links firstOf(unsigned links) {
    return static_cast<Links>(links & (0 - links));
}

/// A voxel that has a way up gets the first one. The others keep all their strongest edges.
[[nodiscard]] Buffer<Links> findLinks(const Affinities& affinities, const BasinThresholds& thresholds,
                                      MemoryMeter& meter, const Progress& progress);

/// Peels the plateaus that have exits, one layer at a time. What stays marked is the maxima.
/// `queue` has room for every voxel.
void dividePlateaus(const Extent& extent, std::span<Links> links, std::span<Position> queue, const Progress& progress);

/// Numbers the sets of linked voxels in raster order, and returns how many there are. No link leaves the volume.
std::size_t labelLinked(const Extent& extent, std::span<const Links> links, std::span<Label> labels);

} // namespace tarn
