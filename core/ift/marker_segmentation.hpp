#pragma once

#include "core/ift/brick_queue.hpp"
#include "core/ift/seeds.hpp"
#include "core/volume/progress.hpp"
#include "core/volume/volume.hpp"

#include <optional>

namespace tarn {

enum class SegmentationMethod : std::uint8_t { Watershed };
enum class QueueVariant : std::uint8_t { Bricks };

struct SegmentationOptions {
    SegmentationMethod method = SegmentationMethod::Watershed;
    QueueVariant queue = QueueVariant::Bricks;
    /// The OUT marker. It enters the queue last, and its region is written as 0.
    std::optional<Label> background{};
    /// Voxels that this leaves unlabelled are not part of the graph.
    std::optional<LabelMap> mask{};
    bool wantCosts = false;
};

struct SegmentationStatistics {
    double seconds = 0;
    QueueStatistics queue;
    /// The peak of everything allocated beyond the input and the result.
    std::size_t workingBytes = 0;
};

struct Segmentation {
    LabelMap labels;
    /// The cost of each voxel's best path, and 0 where no path leads.
    std::optional<Volume> costs;
    SegmentationStatistics statistics;
    std::vector<std::string> warnings;
};

/// Gives each voxel the label of the marker that reaches it by the cheapest path of face neighbours. A path costs its
/// largest step in intensity, and ties go to the path that arrives first (the watershed of Felkel et al. 2001).
///
/// `markers` has the image's extent. Throws MarkerError, or Error if there is too little memory.
[[nodiscard]] Segmentation segmentFromMarkers(const Volume& image, const LabelMap& markers,
                                              const SegmentationOptions& options, Progress& progress);

} // namespace tarn
