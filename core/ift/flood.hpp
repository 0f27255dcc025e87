#pragma once

#include "core/ift/arc_weights.hpp"
#include "core/ift/brick_queue.hpp"
#include "core/ift/seeds.hpp"
#include "core/ift/segmentation_options.hpp"
#include "core/volume/progress.hpp"

namespace tarn {

/// What a watershed floods, and where it reports.
struct FloodTask {
    const LabelMap& domain;
    const Seeds& seeds;
    const ArcWeights& weights;
    /// Receives each voxel's path cost, unless it is empty.
    std::span<Level> costs;
    MemoryMeter& meter;
    Progress& progress;
};

struct FloodResult {
    LabelMap labels;
    QueueStatistics queue;
};

/// Felkel's variant V: every arc to an unsettled voxel is queued in bricks, and no cost is kept per voxel.
[[nodiscard]] FloodResult floodWithBricks(const FloodTask& task);

/// Variants I to IV, as the paper describes them and without tuning.
[[nodiscard]] FloodResult floodWithLinkedLists(const FloodTask& task, QueueVariant variant);

} // namespace tarn
