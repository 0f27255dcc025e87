#pragma once

#include "core/volume/error.hpp"
#include "core/volume/label_map.hpp"
#include "core/volume/volume.hpp"

#include <optional>

namespace tarn {

/// The markers, rather than the image, are what keeps a segmentation from running.
class MarkerError : public Error {
public:
    using Error::Error;
};

/// A label's place in the order in which markers enter the queue.
using Rank = std::uint16_t;

/// The voxels that take part in a segmentation: the finite ones that `mask`, if there is one, labels.
[[nodiscard]] LabelMap graphDomain(const Volume& image, const std::optional<LabelMap>& mask);

/// The markers in queue order: ascending labels, with the background last.
struct Seeds {
    static constexpr std::size_t kMaxLabels = 65'535;

    /// Drops the markers outside `domain`. Throws MarkerError if none remain or they have more than kMaxLabels labels.
    Seeds(const LabelMap& given, const LabelMap& domain, std::optional<Label> backgroundLabel);

    /// Those within the domain.
    LabelMap markers;
    std::optional<Label> background;
    /// Each run's `label` is its rank. Sorted by it.
    std::vector<LabelMap::Run> runs;
    /// What each rank is written as: its label, or 0 for the background.
    std::vector<Label> outputLabels;
    std::vector<std::string> warnings;
};

} // namespace tarn
