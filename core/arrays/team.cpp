#include "core/arrays/team.hpp"

#include "core/volume/parallel.hpp"

namespace tarn {

void Team::wait(const Progress& progress) {
    std::uint32_t nothing = 0;
    takeLargest({&nothing, 1}, progress);
}

void Team::onLeader(const Progress& progress, const std::function<void()>& task) {
    if (isLeader()) {
        task();
    }
    wait(progress);
}

void Team::share(std::size_t count, std::size_t workers, Progress& progress,
                 const std::function<void(std::size_t)>& task) {
    // Consecutive items, since neighbours use the same parts of the input.
    const std::size_t begin = count * rank() / size();
    const std::size_t end = count * (rank() + 1) / size();
    std::atomic<std::size_t> next = begin;
    std::atomic<std::size_t> done = 0;
    parallelFor(workers, [&](std::size_t) {
        try {
            for (std::size_t i = next++; i < end; i = next++) {
                progress.throwIfCancelled();
                task(i);
                progress.report(++done, end - begin);
            }
        } catch (...) {
            next = end;
            throw;
        }
    });
    wait(progress);
}

} // namespace tarn
