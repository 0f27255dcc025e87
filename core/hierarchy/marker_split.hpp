#pragma once

#include "core/hierarchy/proofreading.hpp"

#include <memory>

namespace tarn {

struct MarkerSplit {
    /// The same one, unless a fragment had to be divided. Then it has further segments, and no region graph.
    std::shared_ptr<const Hierarchy> hierarchy;
    TreeEdits edits;
};

/// Parts an object wherever it has markers of different labels. A fragment that holds several is divided along the
/// edges of `image`, and the weakest links between them are removed. Nothing if there are not two labels on it.
[[nodiscard]] std::optional<MarkerSplit> splitByMarkers(MarkerSplit before, std::span<const Label> object,
                                                        const LabelMap& markers, const Volume& image,
                                                        Progress& progress);

} // namespace tarn
