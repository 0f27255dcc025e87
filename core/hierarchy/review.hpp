#pragma once

#include "core/hierarchy/segment_tree.hpp"
#include "core/volume/volume.hpp"

#include <set>

namespace tarn {

/// The edge that most needs a person's eye when `tree` is cut after `level` of them: one that is near the
/// threshold, on either side, and whose smaller side is large. The first `settled` edges and the `skipped` ones are not
/// offered.
[[nodiscard]] std::optional<std::size_t> mostDoubtfulMerge(const SegmentTree& tree, std::size_t level,
                                                           std::size_t settled,
                                                           const std::set<std::pair<Label, Label>>& skipped);

/// The voxel of the edge's first segment that is nearest to the middle of where the two touch, if they do.
[[nodiscard]] std::optional<Index3> placeOfContact(const Volume& segments, const Edge& edge);

} // namespace tarn
