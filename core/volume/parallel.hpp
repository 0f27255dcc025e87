#pragma once

#include <cstddef>
#include <functional>
#include <memory>

namespace tarn {

/// Calls `task(i)` for every i below `count`, on all permitted threads. It returns only if all of them have returned.
void parallelFor(std::size_t count, const std::function<void(std::size_t)>& task);

/// Calls `task(begin, end)` for consecutive ranges of `grain` items. The ranges do not depend on the thread count.
/// While it waits, the calling thread starts no task of an outer loop, so that those cannot pile up in memory.
void parallelRanges(std::size_t count, std::size_t grain, const std::function<void(std::size_t, std::size_t)>& task);

[[nodiscard]] std::size_t threadCount();

/// Threads otherwise start when there is first work for them.
void startThreads();

/// Limits all parallel work in the process for as long as it lives.
class ThreadLimit {
public:
    explicit ThreadLimit(std::size_t threads);

private:
    std::shared_ptr<void> control_;
};

} // namespace tarn
