#pragma once

#include "core/adaptive/memo.hpp"
#include "core/adaptive/network.hpp"
#include "core/adaptive/question.hpp"

namespace tarn::adaptive {

// The sides of the fields that the network was trained on, and of the one in which answers are combined.
inline constexpr int kSearchSide = 32;
inline constexpr int kCloseSide = 48;
inline constexpr int kBeliefSide = 64;

/// No single answer counts as surer than this.
inline constexpr float kSurestLogit = 6;

/// For corrections, where raising the answers would favour gains over losses, and swell the object click by click.
inline constexpr double kNoBoldness = 0;

/// For one set of images and one region, and no label to repair.
using LookMemo = Memo<std::pair<Field, Hints>, Look>;

/// What all searches of a run share.
struct SearchContext {
    const Network& network;
    LookMemo& looks;
    MemoryMeter& meter;
    const Progress& progress;
    /// An unsure network hedges, and its objects come out too small. This scales how far its answers are raised for
    /// that.
    double boldness = 1;
};

/// Side by side. The number of threads does not matter.
[[nodiscard]] std::vector<Look> lookThrough(std::span<const Field> fields, const Question& question,
                                            const SearchContext& context);

/// The mean of the looks on another field. One that is rated `tolerance` lower has 1/e of the weight. What none of them
/// sees is outside.
[[nodiscard]] Belief combined(std::span<const Look> looks, const Field& field, double tolerance, double boldness);

} // namespace tarn::adaptive
