#pragma once

#include "core/hierarchy/region_graph.hpp"
#include "core/parcellation/unit_courses.hpp"

namespace tarn {

/// The homogeneity after each of the merges in `history`, a forest on the nodes of `courses`: the mean correlation of
/// the pairs in a parcel, averaged over the parcels by their size. Parcels of one voxel do not count.
[[nodiscard]] std::vector<float> homogeneityAlong(std::span<const Edge> history, const UnitCourses& courses,
                                                  MemoryMeter& meter, const Progress& progress);

/// Hubert and Arabie's, for two tables that give each node its parcel and have 0 in their first place.
[[nodiscard]] double adjustedRandIndex(std::span<const Label> first, std::span<const Label> second);

} // namespace tarn
