#pragma once

#include "core/adaptive/tensor.hpp"
#include "core/adaptive/view.hpp"

#include <string_view>

// Training computes its inputs with this code too. A change to what a channel holds needs new weights.
namespace tarn::adaptive {

namespace channel {
enum : std::uint8_t {
    CoarseTone,
    FineTone,
    LikeInside,
    FurtherTone,
    ExistingLabel,
    GeodesicVote,
    Drawn,
    LikeOutside,
    Edges,
    GeodesicNearness,
    NearInside,
    NearOutside,
    Markers,
    BeyondScan,
    NearComplaint,
    Size,
    ToneVote,
    Hounsfield,
    Count,
};
} // namespace channel

/// The weights file lists the channels by these names.
inline constexpr std::array<std::string_view, channel::Count> kChannelNames{
    "coarse-tone",    "fine-tone", "like-inside",       "further-tone", "label",        "geodesic-vote", "drawn",
    "like-outside",   "edges",     "geodesic-nearness", "near-inside",  "near-outside", "markers",       "beyond-scan",
    "near-complaint", "size",      "tone-vote",         "hounsfield"};

/// The network's answer is a local linear function of this many channels, from the first on.
inline constexpr int kGuideCount = 7;

/// The network's inputs, which no change of the unit of the images' values alters. The side is a multiple of 4.
[[nodiscard]] Tensor featuresOf(const View& view, MemoryMeter& meter);

} // namespace tarn::adaptive
