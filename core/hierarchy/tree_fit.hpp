#pragma once

#include "core/arrays/array_source.hpp"
#include "core/hierarchy/hierarchy.hpp"

namespace tarn {

/// A tree joins groups that touch, which one that was built for other labels often does not. `segments` are those of
/// `hierarchy`. Throws Error if many merges are like that, and returns a warning if a few are.
///
/// Links with affinity 1 may be a proofreader's, and pass. So does any tree over labels that hardly touch at all.
[[nodiscard]] std::vector<std::string> checkTreeFits(const Hierarchy& hierarchy, const ArraySource& segments,
                                                     Progress& progress);

} // namespace tarn
