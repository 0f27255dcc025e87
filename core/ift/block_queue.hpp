#pragma once

#include "core/arrays/tiling.hpp"

#include <set>

namespace tarn {

/// The blocks of a volume that have work waiting, cheapest first. The order saves work, and changes no result.
class BlockQueue {
public:
    using Priority = std::uint32_t;

    explicit BlockQueue(const Tiling& blocks) : blocks_(blocks), priorities_(blocks.count(), kIdle) {}

    void wake(std::size_t block, Priority priority) {
        priority = std::min(priority, kIdle - 1);
        if (Priority& own = priorities_[block]; priority < own) {
            waiting_.erase({own, block});
            waiting_.emplace(own = priority, block);
        }
    }

    /// Up to `most` of the first ones, of which no two share a face. Threads can thus work on them at once.
    [[nodiscard]] std::vector<std::size_t> takeWave(std::size_t most) {
        std::vector<std::size_t> wave;
        std::set<std::size_t> beside;
        auto entry = waiting_.begin();
        for (std::size_t seen = 0; entry != waiting_.end() && wave.size() < most && seen < 2 * most; ++seen) {
            const std::size_t block = entry->second;
            if (beside.contains(block)) {
                ++entry;
                continue;
            }
            wave.push_back(block);
            priorities_[block] = kIdle;
            entry = waiting_.erase(entry);
            for (std::size_t side = 0; side < 6; ++side) {
                beside.insert(blocks_.neighbour(block, side).value_or(block));
            }
        }
        return wave;
    }

    [[nodiscard]] std::size_t size() const { return waiting_.size(); }
    [[nodiscard]] const Tiling& blocks() const { return blocks_; }

private:
    static constexpr Priority kIdle = ~Priority{0};

    Tiling blocks_;
    std::vector<Priority> priorities_;
    std::set<std::pair<Priority, std::size_t>> waiting_;
};

} // namespace tarn
