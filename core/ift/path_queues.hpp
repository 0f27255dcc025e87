#pragma once

#include "core/ift/brick_queue.hpp"
#include "core/volume/face_neighbours.hpp"

#include <bit>
#include <limits>
#include <queue>
#include <tuple>

namespace tarn {

// The two priority queues of the image foresting transform. Neither removes an entry when a voxel's cost falls: the
// voxel is queued again, and whoever drains the queue skips it the second time.

/// Which of the voxels with the least cost leaves the queue: the oldest or the newest.
enum class Ties : std::uint8_t { Fifo, Lifo };

/// The cost of a path that is not allowed.
template <class Cost>
inline constexpr Cost kInfinite =
    std::numeric_limits<Cost>::has_infinity ? std::numeric_limits<Cost>::infinity() : std::numeric_limits<Cost>::max();

/// Dial's circular buckets, on the bricks that the marker engines use.
template <class Cost>
class BucketQueue {
public:
    /// No cost is ever more than `span` above the last one that was drained, or above 0 at the start.
    BucketQueue(std::size_t span, Ties ties, MemoryMeter& meter)
        : bricks_(std::bit_ceil(span + 1), meter), mask_(bricks_.bucketCount() - 1), ties_(ties) {}

    /// A cost below the present one counts as that.
    void push(Position voxel, Cost cost) { bricks_.push(std::max<std::size_t>(cost, level_) & mask_, voxel); }

    /// Calls `take(voxel)`, which may push, in order until it returns false or nothing is left.
    template <class Take>
    void drain(const Take& take) {
        for (; bricks_.size() > 0; ++level_) {
            if (!(ties_ == Ties::Fifo ? drainOldestFirst(take) : drainNewestFirst(take))) {
                return;
            }
        }
    }

    [[nodiscard]] QueueStatistics statistics() const { return bricks_.statistics(); }

private:
    using Batch = std::array<Position, BrickQueue<Position>::kBrickEntries>;

    template <class Take>
    bool drainOldestFirst(const Take& take) {
        while (!bricks_.empty(level_ & mask_)) {
            if (!std::ranges::all_of(bricks_.pop(level_ & mask_, batch_), take)) {
                return false;
            }
        }
        return true;
    }

    template <class Take>
    bool drainNewestFirst(const Take& take) {
        std::vector<Position> stack;
        do {
            while (!bricks_.empty(level_ & mask_)) {
                std::ranges::copy(bricks_.pop(level_ & mask_, batch_), std::back_inserter(stack));
            }
            if (!stack.empty()) {
                if (!take(stack.back())) {
                    return false;
                }
                stack.pop_back();
            }
        } while (!stack.empty() || !bricks_.empty(level_ & mask_));
        return true;
    }

    BrickQueue<Position> bricks_;
    std::size_t mask_;
    Ties ties_;
    std::size_t level_ = 0;
    Batch batch_{};
};

/// The same order for costs that are not whole numbers.
template <class Cost>
class HeapQueue {
public:
    HeapQueue(std::size_t /*span*/, Ties ties, MemoryMeter& meter)
        : meter_(&meter), tick_(ties == Ties::Fifo ? 1 : -1) {}

    void push(Position voxel, Cost cost) {
        if (heap_.size() == heap_.capacity()) {
            const std::size_t entries = 2 * heap_.size() + 1024;
            if (entries > 1U << 20U) {
                requireMemory(static_cast<double>(entries * sizeof(Entry)), "the growing queue");
            }
            heap_.reserve(entries);
            charge_ = meter_->charge(heap_);
        }
        heap_.push_back({cost, clock_ += tick_, voxel});
        std::push_heap(heap_.begin(), heap_.end());
        peak_ = std::max(peak_, heap_.size());
    }

    template <class Take>
    void drain(const Take& take) {
        for (bool more = true; more && !heap_.empty();) {
            std::pop_heap(heap_.begin(), heap_.end());
            const Position voxel = heap_.back().voxel;
            heap_.pop_back();
            more = take(voxel);
        }
    }

    [[nodiscard]] QueueStatistics statistics() const { return {.peakEntries = peak_}; }

private:
    struct Entry {
        Cost cost;
        std::int64_t arrival;
        Position voxel;

        bool operator<(const Entry& other) const {
            return std::tie(other.cost, other.arrival) < std::tie(cost, arrival);
        }
    };

    std::vector<Entry> heap_;
    MemoryMeter* meter_;
    MemoryMeter::Charge charge_;
    std::int64_t tick_;
    std::int64_t clock_ = 0;
    std::size_t peak_ = 0;
};

template <class Cost>
using QueueFor = std::conditional_t<std::is_integral_v<Cost>, BucketQueue<Cost>, HeapQueue<Cost>>;

} // namespace tarn
