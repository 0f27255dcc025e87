#pragma once

#include "core/system/immovable.hpp"
#include "core/volume/progress.hpp"

#include <functional>
#include <span>

namespace tarn {

/// The processes that share a job over one folder. This one works alone; a subclass speaks MPI.
class Team : Immovable {
public:
    virtual ~Team() = default;

    [[nodiscard]] virtual std::size_t rank() const { return 0; }
    [[nodiscard]] virtual std::size_t size() const { return 1; }
    /// Waits for all members, and leaves each with the largest of their values in each place.
    virtual void takeLargest(std::span<std::uint32_t> /*values*/, const Progress& /*progress*/) {}

    [[nodiscard]] bool isLeader() const { return rank() == 0; }
    void wait(const Progress& progress);
    /// The others wait until the leader has done it.
    void onLeader(const Progress& progress, const std::function<void()>& task);
    /// Calls `task(i)` for this member's share of the i below `count`, on at most `workers` threads, and waits for all
    /// members. It reports how much of the share is done.
    void share(std::size_t count, std::size_t workers, Progress& progress,
               const std::function<void(std::size_t)>& task);
};

} // namespace tarn
