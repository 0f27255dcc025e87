#include "core/ift/brick_watershed.hpp"

#include "core/ift/flood_figures.hpp"
#include "core/ift/voxel_states.hpp"

#include <bit>

namespace tarn {
namespace {

/// A queue entry is a voxel's position above the rank of the label that claims it.
template <class Entry>
class EntryFormat {
public:
    explicit EntryFormat(unsigned rankBits) : rankBits_(rankBits), rankMask_((Entry{1} << rankBits) - 1) {}

    [[nodiscard]] Entry pack(Position voxel, Entry rank) const { return (Entry{voxel} << rankBits_) | rank; }
    [[nodiscard]] Position position(Entry entry) const { return static_cast<Position>(entry >> rankBits_); }
    [[nodiscard]] Rank rank(Entry entry) const { return static_cast<Rank>(entry & rankMask_); }

private:
    unsigned rankBits_;
    Entry rankMask_;
};

/// The paper's loop waits for memory and mispredicts at nearly every step. This one takes a batch of entries through
/// one short, branch-free loop after another, so that many cache misses are under way at once.
///
/// Each level first settles, in order, what its bucket holds. A neighbour reached at that level can then be settled as
/// it is queued, since nothing ahead of it could claim it. The labels are those of the paper's loop.
template <class Entry>
class BrickFlood {
public:
    BrickFlood(const FloodTask& task, unsigned rankBits)
        : task_(task), format_(rankBits), neighbours_(task.domain.extent()), states_(task.domain, task.meter),
          front_(std::size_t{task.weights.largest()} + 1), queue_(front_ + 1, task.meter),
          ranks_(rankBits > 1 ? task.domain.extent().voxelCount() : 0, &task.meter), scratch_(1, &task.meter),
          voxelCount_(task.domain.labelledVoxels()) {}

    FloodResult run() {
        for (const LabelMap::Run& run : task_.seeds.runs) {
            for (std::size_t voxel = run.begin; voxel < run.end; ++voxel) {
                queue_.push(0, format_.pack(static_cast<Position>(voxel), run.label));
            }
        }
        for (std::size_t level = 0; level < front_ && settledCount_ < voxelCount_; ++level) {
            while (!queue_.empty(level)) {
                settle(queue_.pop(level, scratch_[0].batch));
            }
            while (!queue_.empty(front_)) {
                expand(queue_.pop(front_, scratch_[0].batch), static_cast<Level>(level));
                reportProgress();
            }
        }
        task_.progress.begin("Collect labels");
        return {collectLabels(), queue_.statistics()};
    }

private:
    static constexpr std::size_t kBatch = BrickQueue<Entry>::kBrickEntries;
    static constexpr std::size_t kArcs = 6 * kBatch;

    struct Scratch {
        std::array<Entry, kBatch> batch;
        std::array<Position, kArcs> from;
        std::array<Position, kArcs> to;
        std::array<Level, kArcs> weights;
        std::array<Entry, kArcs> claims;
        std::array<Entry, kArcs> reached;
    };

    /// Gives each voxel to the first entry that claims it, and puts those entries on the front.
    void settle(std::span<Entry> entries) {
        const auto format = format_;
        for (const Entry entry : entries) {
            states_.prefetch(format.position(entry));
        }
        std::size_t count = 0;
        for (const Entry entry : entries) {
            entries[count] = entry;
            count += states_.settle(format.position(entry), entry & 1U) ? 1 : 0;
        }
        queue_.push(front_, entries.first(count));
    }

    /// Follows the arcs from voxels settled at `level` to their open neighbours.
    void expand(std::span<const Entry> settled, Level level) {
        record(settled, level);
        Scratch& s = scratch_[0];
        const std::size_t arcs = findOpenArcs(settled);
        task_.weights.weigh(std::span(s.from).first(arcs), s.to, s.weights);

        std::size_t reached = 0;
        std::size_t deferred = 0;
        for (std::size_t arc = 0; arc < arcs; ++arc) {
            const Entry claim = s.claims[arc];
            const Level weight = s.weights[arc];
            s.reached[reached] = claim;
            s.claims[deferred] = claim;
            s.weights[deferred] = weight;
            const auto submerged = static_cast<std::size_t>(weight <= level);
            reached += submerged;
            deferred += 1 - submerged;
        }
        settle(std::span(s.reached).first(reached));
        for (std::size_t arc = 0; arc < deferred; ++arc) {
            queue_.push(s.weights[arc], s.claims[arc]);
        }
    }

    std::size_t findOpenArcs(std::span<const Entry> settled) {
        // Local copies, which the compiler knows that the stores below cannot change.
        const auto format = format_;
        const auto neighbours = neighbours_;
        for (const Entry entry : settled) {
            const auto around = neighbours(format.position(entry));
            for (std::size_t side = 2; side < around.size(); ++side) {
                states_.prefetch(around[side]);
            }
        }
        Scratch& s = scratch_[0];
        std::size_t arcs = 0;
        for (const Entry entry : settled) {
            const Position voxel = format.position(entry);
#pragma GCC unroll 6
            for (const Position neighbour : neighbours(voxel)) {
                s.from[arcs] = voxel;
                s.to[arcs] = neighbour;
                s.claims[arcs] = format.pack(neighbour, format.rank(entry));
                arcs += states_.isOpen(neighbour) ? 1 : 0;
            }
        }
        return arcs;
    }

    void record(std::span<const Entry> settled, Level level) {
        settledCount_ += settled.size();
        if (!ranks_.empty()) {
            for (const Entry entry : settled) {
                ranks_[format_.position(entry)] = format_.rank(entry);
            }
        }
        if (!task_.costs.empty()) {
            for (const Entry entry : settled) {
                task_.costs[format_.position(entry)] = level;
            }
        }
    }

    void reportProgress() {
        constexpr std::size_t kVoxelsPerReport = 1U << 17U;
        if (settledCount_ >= nextReport_) {
            nextReport_ = settledCount_ + kVoxelsPerReport;
            task_.progress.report(settledCount_, voxelCount_);
            showFloodFigures(task_.progress, {settledCount_, clock_.seconds(), queue_.size(), queue_.brickCount(),
                                              task_.meter.current(), task_.domain.extent()});
        }
    }

    [[nodiscard]] LabelMap collectLabels() const {
        const std::vector<Label>& labelOfRank = task_.seeds.outputLabels;
        return LabelMap::generate(task_.domain.extent(), [&](std::size_t first, std::span<Label> labels) {
            task_.domain.forEachRun(first, first + labels.size(), [&](const LabelMap::Run& run) {
                for (auto voxel = static_cast<Position>(run.begin); voxel < run.end; ++voxel) {
                    const unsigned rank = ranks_.empty() ? states_.labelBit(voxel) : ranks_[voxel];
                    labels[voxel - first] = states_.isOpen(voxel) ? 0 : labelOfRank[rank];
                }
            });
        });
    }

    FloodTask task_;
    EntryFormat<Entry> format_;
    FaceNeighbours neighbours_;
    VoxelStates states_;
    /// The bucket after the last level. It holds the settled voxels whose neighbours are yet to be looked at.
    std::size_t front_;
    BrickQueue<Entry> queue_;
    /// Empty when the label bit is enough.
    Buffer<Rank> ranks_;
    Buffer<Scratch> scratch_;
    std::size_t voxelCount_;
    std::size_t settledCount_ = 0;
    std::size_t nextReport_ = 0;
    Stopwatch clock_;
};

} // namespace

FloodResult floodWithBricks(const FloodTask& task) {
    const auto rankBits = std::max(1U, static_cast<unsigned>(std::bit_width(task.seeds.outputLabels.size() - 1)));
    const auto positionBits = static_cast<unsigned>(std::bit_width(task.domain.extent().voxelCount() - 1));
    return rankBits + positionBits <= 32 ? BrickFlood<std::uint32_t>(task, rankBits).run()
                                         : BrickFlood<std::uint64_t>(task, rankBits).run();
}

} // namespace tarn
