#pragma once

#include "core/volume/label_map.hpp"

#include <optional>

namespace tarn {

enum class SegmentationMethod : std::uint8_t {
    /// A path costs its largest step in intensity, and ties go to the path that arrives first (Felkel et al.).
    Watershed,
    /// A path costs the sum of its steps and its length, and ties go to the lower label.
    Geodesic,
};

/// Felkel's variants V, I, II, III and IV of the watershed's queue. They give the same labels.
enum class QueueVariant : std::uint8_t { Bricks, Fixed, Dynamic, NoDequeue, NoMaxTest };

/// Everything, other than the markers, that the labels depend on.
struct SegmentationSettings {
    SegmentationMethod method = SegmentationMethod::Watershed;
    /// The OUT marker, whose region is written as 0. In a watershed it enters the queue last.
    std::optional<Label> background{};
    /// Voxels that this leaves unlabelled are not part of the graph.
    std::optional<LabelMap> mask{};
    /// The image is cut down to this before anything else is done.
    std::optional<Box> box{};
    /// The time point that the image was taken from. The engines are given that frame alone, and do not look at this.
    std::size_t frame = 0;

    /// For the watershed: a Gaussian to apply first.
    double smoothingMillimetres = 0;
    /// For the watershed: divides each difference by the length of its step, so that thick slices are no barrier.
    bool weighBySpacing = false;

    bool operator==(const SegmentationSettings&) const = default;
};

} // namespace tarn
