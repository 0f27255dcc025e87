#pragma once

#include "core/hierarchy/region_graph.hpp"
#include "core/volume/volume.hpp"

#include <optional>

namespace tarn {

struct ParcelScores {
    std::size_t parcels = 0;
    /// The mean, over parcels that have inner edges, of those edges' mean weight.
    std::optional<double> adjacent;
    /// The mean, over touching pairs of parcels, of the mean weight of the edges between them.
    std::optional<double> boundary;
    /// The mean size over the largest size.
    double balance = 0;
    /// The mean over parcels of (edges to other parcels)^1.5 / size.
    double jaggedness = 0;
    /// See homogeneityAlong(). Unknown for a tree that has been edited.
    std::optional<double> homogeneity{};
};

/// `parcelOf` gives each node of the graph its parcel, from 1 without gaps, and has 0 in its first place.
[[nodiscard]] ParcelScores scoreParcels(std::span<const Edge> graph, std::span<const Label> parcelOf);

/// The mean of each group's voxels in each frame: one row for each group from 1 up, and NaN for a group without voxels.
/// `groupOf` is by the labels of `nodes`, with 0 for those in no group.
[[nodiscard]] std::vector<std::vector<double>> meanTimeCourses(const Volume& series, const Volume& nodes,
                                                               std::span<const Label> groupOf);

} // namespace tarn
