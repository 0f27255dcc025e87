#include "core/volume/parallel.hpp"
#include "core/volume/sorting.hpp"
#include "tests/support/suite.hpp"

// oneTBB has functions of this name, which Qt defines as nothing.
#pragma push_macro("emit")
#undef emit
#include <tbb/parallel_for.h>
#include <tbb/task.h>
#include <tbb/task_arena.h>
#pragma pop_macro("emit")

#include <mutex>
#include <numeric>
#include <set>
#include <thread>

namespace tarn::test {

class ParallelTest : public Suite {
    Q_OBJECT

private slots:
    void aLoopFinishesWhenTheOneAroundItIsCancelled() {
        std::atomic<std::size_t> done = 0;
        tbb::task_group_context outer;
        const auto task = [&](int) {
            outer.cancel_group_execution(); // As it is when another of its tasks throws.
            parallelFor(1000, [&](std::size_t) { ++done; });
        };
        tbb::parallel_for(0, 1, task, outer);
        QCOMPARE(done.load(), 1000U);
    }

    void aLoopThatIsItselfCancelledThrows() {
        const auto cancel = [](std::size_t) { tbb::task::current_context()->cancel_group_execution(); };
        QVERIFY_THROWS_EXCEPTION(Cancelled, parallelFor(1000, cancel));
    }

    void anErrorInAnInnerLoopReachesTheCaller() {
        const auto inner = [](std::size_t i) {
            if (i == 57) {
                throw Error("the 57th");
            }
        };
        QCOMPARE(errorOf([&] { parallelFor(8, [&](std::size_t) { parallelFor(100, inner); }); }), "the 57th");
    }

    void aThreadThatWaitsForRangesStartsNoOuterTask() {
        const ThreadLimit limit(4);
        std::mutex guard;
        std::multiset<std::thread::id> inOuterTasks;
        std::size_t mostOnOneThread = 0;
        const auto doze = [](std::size_t begin, std::size_t) {
            std::this_thread::sleep_for(std::chrono::microseconds(begin * 200));
        };
        const auto outerTask = [&](std::size_t) {
            std::unique_lock lock(guard);
            const auto entry = inOuterTasks.insert(std::this_thread::get_id());
            mostOnOneThread = std::max(mostOnOneThread, inOuterTasks.count(*entry));
            lock.unlock();
            parallelRanges(4, 1, doze);
            lock.lock();
            inOuterTasks.erase(entry);
        };
        tbb::task_arena(4).execute([&] {
            for (int round = 0; round < 40; ++round) {
                parallelFor(9, outerTask);
            }
        });
        QCOMPARE(mostOnOneThread, 1U);
    }

    void aLongSortStopsWithTheWholeJob() {
        std::vector<int> items(100'000);
        std::iota(items.begin(), items.end(), 0);
        Progress whole;
        const Progress part(&whole);
        sortUnlessCancelled(items, std::greater(), part);
        QVERIFY(std::ranges::is_sorted(items, std::greater()));
        whole.cancel();
        QVERIFY_THROWS_EXCEPTION(Cancelled, sortUnlessCancelled(items, std::less(), part));
    }
};

TARN_SUITE("parallel", ParallelTest)

} // namespace tarn::test

#include "parallel_test.moc"
