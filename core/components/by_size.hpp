#pragma once

#include "core/components/components.hpp"
#include "core/measure/segments.hpp"

namespace tarn {

/// Keeps those with at least `minSize` voxels, and of these the `largest`, and numbers them from 1 again.
inline void keepBySize(Components& components, std::size_t minSize, std::optional<std::size_t> largest) {
    const auto sizes = segmentSizes(components.labels, components.count);
    const auto kept = selectBySize(labelsUpTo(components.count), sizes, minSize, largest.value_or(components.count));
    std::vector<Label> renumbered(sizes.size());
    for (Label number = 0; const Label label : kept) {
        renumbered[label] = ++number;
    }
    relabelInPlace(components.labels.writableVoxels<Label>(), renumbered);
    components.workingBytes =
        std::max(components.workingBytes, (sizes.capacity() + kept.capacity() + renumbered.capacity()) * sizeof(Label));
    components.count = kept.size();
}

} // namespace tarn
