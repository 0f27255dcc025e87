#pragma once

#include "core/hierarchy/hierarchy.hpp"
#include "core/parcellation/cleaning.hpp"
#include "core/parcellation/correlation.hpp"
#include "core/parcellation/scores.hpp"
#include "core/parcellation/series_mask.hpp"

namespace tarn {

enum class ParcellationMethod : std::uint8_t { Contraction, AddEdge, SizedAddEdge, Ward };

struct ParcellationOptions {
    /// With fewer, any two series that vary are perfectly correlated.
    static constexpr std::size_t kFewestFrames = 3;

    std::size_t parcels = 100;
    ParcellationMethod method = ParcellationMethod::Contraction;
    Correlation correlation = Correlation::Distance;
    /// Without one, it is made from the series.
    std::optional<LabelMap> mask{};
    /// For SizedAddEdge. By default the mean parcel size, and twice that.
    std::optional<std::size_t> minSize{};
    std::optional<std::size_t> maxSize{};
    /// Merges by weights shuffled with this seed, as a baseline. Scores still use the true ones.
    std::optional<std::uint64_t> shuffleSeed{};
    Cleaning cleaning{};
    /// Also parcellates each half of the run by itself.
    bool comparesHalves = false;
};

/// How well the parcels of one half of a run hold in the other.
struct SplitHalf {
    double adjustedRandIndex = 0;
    /// The mean of both ways round. Unknown if every parcel is one voxel.
    std::optional<double> homogeneity;

    [[nodiscard]] std::string summary() const;
};

struct Parcellation {
    /// Every voxel of the mask is a segment. The tree is the whole history of merges, and the region graph has the
    /// weights.
    Hierarchy hierarchy;
    SeriesMask mask;
    double weightSeconds = 0;
    double mergeSeconds = 0;
    std::vector<std::string> warnings{};
    std::optional<SplitHalf> splitHalf{};
};

/// Throws Error if the series is too short, or the mask cannot be divided into that many connected parcels.
[[nodiscard]] Parcellation parcellate(const Volume& series, const ParcellationOptions& options, Progress& progress);

/// Throws Error unless the mask can be divided into that many connected parcels.
void requireParcelCount(const SeriesMask& mask, std::size_t parcels);

/// The scores after each of these numbers of parcels.
[[nodiscard]] std::vector<ParcelScores> sweepScores(const Hierarchy& voxels, std::span<const Edge> history,
                                                    std::span<const std::size_t> counts, const Progress& progress);

} // namespace tarn
