#pragma once

#include "core/hierarchy/region_graph.hpp"
#include "core/parcellation/unit_courses.hpp"

namespace tarn {

/// Ward's clustering along `edges`: the merge that adds least to the sum of squares within parcels, again and again.
///
/// Among neighbours alone, a later merge can cost less than an earlier one. So that the forest is strongest first, a
/// merge's affinity is 1 / (1 + the highest cost so far).
[[nodiscard]] std::vector<Edge> wardForest(std::span<const Edge> edges, const UnitCourses& courses, MemoryMeter& meter,
                                           Progress& progress);

} // namespace tarn
