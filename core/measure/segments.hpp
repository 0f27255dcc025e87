#pragma once

#include "core/volume/label_map.hpp"
#include "core/volume/volume.hpp"

// For volumes of 32-bit labels from 0 to `count`, such as connected components and watershed segments. Every table is
// indexed by label, so entry 0 belongs to the background.
namespace tarn {

struct SegmentPlace {
    std::array<float, 3> centroid{};
    /// The offset of the segment's own voxel nearest to the centroid, which may itself lie outside the segment.
    std::uint32_t innerVoxel = 0;
};

/// The background's size is given as 0.
[[nodiscard]] std::vector<std::uint32_t> segmentSizes(const Volume& segments, std::size_t count);
[[nodiscard]] std::vector<SegmentPlace> segmentPlaces(const Volume& segments, std::span<const std::uint32_t> sizes);

/// Of `candidates`, those with at least `minSize` voxels, and of these the `largest`. Among equal sizes the lower label
/// wins. The result is in ascending order.
[[nodiscard]] std::vector<Label> selectBySize(std::vector<Label> candidates, std::span<const std::uint32_t> sizes,
                                              std::size_t minSize, std::size_t largest);

/// 1, 2, ... `count`
[[nodiscard]] std::vector<Label> labelsUpTo(std::size_t count);

/// A table of `size` entries that has `value` for each of `labels`, and 0 elsewhere.
[[nodiscard]] std::vector<Label> tableOf(const std::vector<Label>& labels, std::size_t size, Label value);

/// Replaces each label by its entry in `table`.
void relabelInPlace(std::span<Label> labels, std::span<const Label> table);
[[nodiscard]] LabelMap relabelledMap(const Volume& segments, std::span<const Label> table);

} // namespace tarn
