#include "core/volume/parallel.hpp"

#include "core/volume/error.hpp"

#include <tbb/global_control.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <exception>
#include <mutex>
#include <thread>

namespace tarn {
namespace {

enum class WhileWaiting : std::uint8_t { HelpAnyLoop, HelpThisLoop };

void runLoop(std::size_t count, const std::function<void(std::size_t)>& task, WhileWaiting whileWaiting) {
    if (count == 1) {
        task(0);
        return;
    }
    // A loop would otherwise be cancelled along with any loop around it, and return as if it had finished.
    tbb::task_group_context loop(tbb::task_group_context::isolated);
    // No exception passes through oneTBB, since it may have been built with another C++ runtime, as in a wheel.
    std::mutex guard;
    std::exception_ptr failure;
    const auto runTask = [&](std::size_t index) {
        try {
            task(index);
        } catch (...) {
            const std::scoped_lock lock(guard);
            failure = failure ? failure : std::current_exception();
            loop.cancel_group_execution();
        }
    };
    const auto runAll = [&] { tbb::parallel_for(std::size_t{0}, count, runTask, loop); };
    whileWaiting == WhileWaiting::HelpThisLoop ? tbb::this_task_arena::isolate(runAll) : runAll();
    if (const std::scoped_lock lock(guard); failure) {
        std::rethrow_exception(failure);
    }
    if (loop.is_group_execution_cancelled()) { // A task has cancelled it through oneTBB, without throwing.
        throw Cancelled();
    }
}

} // namespace

void parallelFor(std::size_t count, const std::function<void(std::size_t)>& task) {
    runLoop(count, task, WhileWaiting::HelpAnyLoop);
}

void parallelRanges(std::size_t count, std::size_t grain, const std::function<void(std::size_t, std::size_t)>& task) {
    const auto runRange = [&](std::size_t i) { task(i * grain, std::min(count, (i + 1) * grain)); };
    runLoop((count + grain - 1) / grain, runRange, WhileWaiting::HelpThisLoop);
}

std::size_t threadCount() {
    return tbb::global_control::active_value(tbb::global_control::max_allowed_parallelism);
}

void startThreads() {
    std::atomic<std::size_t> running = 0;
    const auto deadline = std::chrono::steady_clock::now() + std::chrono::milliseconds(200);
    parallelFor(threadCount(), [&](std::size_t) {
        for (++running; running < threadCount() && std::chrono::steady_clock::now() < deadline;) {
            std::this_thread::yield();
        }
    });
}

ThreadLimit::ThreadLimit(std::size_t threads)
    : control_(std::make_shared<tbb::global_control>(tbb::global_control::max_allowed_parallelism, threads)) {}

} // namespace tarn
