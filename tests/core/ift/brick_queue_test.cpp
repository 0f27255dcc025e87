#include "core/ift/brick_queue.hpp"
#include "tests/support/suite.hpp"
#include "tests/support/volumes.hpp"

#include <deque>

namespace tarn::test {

class BrickQueueTest : public Suite {
    Q_OBJECT

private slots:
    void keepsEachBucketInOrder() {
        Random random(1);
        MemoryMeter meter;
        BrickQueue<std::uint32_t> queue(3, meter);
        std::array<std::deque<std::uint32_t>, 3> expected;
        std::vector<std::uint32_t> space(600);
        for (std::uint32_t step = 0; step < 50'000; ++step) {
            const int bucket = random.between(0, 2);
            if (random.chance(0.004)) {
                for (const std::uint32_t entry : queue.pop(bucket, space)) {
                    QCOMPARE(entry, expected[bucket].front());
                    expected[bucket].pop_front();
                }
            } else if (random.chance(0.001)) {
                const std::vector<std::uint32_t> many(random.between(0, 700), step);
                queue.push(bucket, many);
                expected[bucket].insert(expected[bucket].end(), many.begin(), many.end());
            } else {
                queue.push(bucket, step);
                expected[bucket].push_back(step);
            }
            QCOMPARE(queue.empty(bucket), expected[bucket].empty());
            QCOMPARE(queue.size(), expected[0].size() + expected[1].size() + expected[2].size());
        }
    }

    void reusesEmptiedBricks() {
        MemoryMeter meter;
        BrickQueue<std::uint32_t> queue(100, meter);
        std::vector<std::uint32_t> space(2000);
        std::size_t afterFirst = 0;
        for (std::size_t bucket = 0; bucket < 100; ++bucket) {
            queue.push(bucket, std::vector<std::uint32_t>(1000));
            QCOMPARE(queue.pop(bucket, space).size(), 1000U);
            afterFirst = bucket == 0 ? meter.peak() : afterFirst;
        }
        QCOMPARE(meter.peak(), afterFirst);
        QCOMPARE(queue.statistics().peakBricks, 4U);
        QCOMPARE(queue.statistics().peakEntries, 1000U);
    }
};

TARN_SUITE("brick_queue", BrickQueueTest)

} // namespace tarn::test

#include "brick_queue_test.moc"
