#pragma once

#include "core/hierarchy/region_graph.hpp"
#include "core/volume/buffer.hpp"

namespace tarn {

struct SizeMerge {
    /// Each basin's segment, or 0 if that stayed too small. Segments keep the order of their first basins.
    Buffer<Label> segmentOf;
    /// By segment.
    std::vector<std::uint32_t> sizes;
};

/// Step 3: from the strongest edge down, joins the two segments if either has fewer than `minSize` voxels.
/// `lists` are each strongest first, and are merged as they are read. `sizes` is by basin.
[[nodiscard]] SizeMerge mergeSmallSegments(std::span<const Buffer<Edge>> lists, std::vector<std::uint32_t> sizes,
                                           std::size_t minSize, MemoryMeter& meter, Progress& progress);

} // namespace tarn
