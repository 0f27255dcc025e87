#pragma once

#include "core/adaptive/convolution.hpp"
#include "core/adaptive/cube.hpp"

// The twin of training/features.py. A change to either needs new weights.
namespace tarn::adaptive {

/// What lies in a field.
struct View {
    /// The scan, and any further images.
    std::vector<Cube<float>> images;
    CellMask inside;
    CellMask outside;
    CellMask withinScan;
    /// 1 in the label to repair and -1 around it, or 0 throughout.
    Cube<float> label;
};

namespace channel {
enum : std::uint8_t {
    CoarseTone,
    FineTone,
    LikeInside,
    FurtherTone,
    ExistingLabel,
    GeodesicVote,
    LikeOutside,
    Edges,
    GeodesicNearness,
    NearInside,
    NearOutside,
    Markers,
    BeyondScan,
    Count,
};
} // namespace channel

/// The network's answer is a local linear function of this many channels, from the first on.
inline constexpr int kGuideCount = 6;

/// Exact, in cells, up to a distance of 100.
[[nodiscard]] Cube<float> squaredDistancesTo(const CellMask& seeds);

/// The network's inputs, which no change of the images' units alters. The side is even.
[[nodiscard]] Tensor featuresOf(const View& view, MemoryMeter& meter);

} // namespace tarn::adaptive
