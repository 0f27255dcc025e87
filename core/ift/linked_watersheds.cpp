#include "core/ift/flood_state.hpp"

// Felkel's variants I to IV. The paper's pointers had 32 bits, so indices of that width stand in for them, and elements
// are packed. That gives the byte counts of its Table 5.
namespace tarn {
namespace {

/// 0 is null.
using Pointer = std::uint32_t;

/// Elements that are allocated one by one, and reused through their `next`.
template <class Element>
class Heap {
public:
    explicit Heap(MemoryMeter& meter) : meter_(&meter) {}

    Element& operator[](Pointer pointer) { return pages_[pointer / kPage][pointer % kPage]; }

    Pointer allocate() {
        if (free_ != 0) {
            return std::exchange(free_, Pointer{(*this)[free_].next});
        }
        if (++used_ == 0) {
            throw Error("this queue variant has outgrown its 32-bit pointers");
        }
        if (used_ / kPage == pages_.size()) {
            pages_.emplace_back(kPage, meter_);
        }
        return used_;
    }

    void release(Pointer pointer) { (*this)[pointer].next = std::exchange(free_, pointer); }

private:
    static constexpr std::size_t kPage = 16'384;

    MemoryMeter* meter_;
    std::vector<Buffer<Element>> pages_;
    Pointer used_ = 0;
    Pointer free_ = 0;
};

/// A first-in, first-out list for each level, over elements that someone else stores.
template <class Store>
class Lists {
public:
    Lists(const FloodTask& task, Store store)
        : elements(std::move(store)), ends_(std::size_t{task.weights.largest()} + 1, &task.meter) {}

    Store elements;

    [[nodiscard]] Pointer first(Level level) const { return ends_[level].first; }
    [[nodiscard]] std::size_t size() const { return size_; }

    void append(Level level, Pointer pointer) {
        Ends& ends = ends_[level];
        elements[pointer].next = 0;
        if constexpr (kDoublyLinked) {
            elements[pointer].previous = ends.last;
        }
        linkAfter(ends.last, ends, pointer);
        ends.last = pointer;
        ++size_;
    }

    Pointer pop(Level level) {
        const Pointer oldest = first(level);
        remove(level, oldest);
        return oldest;
    }

    /// In a singly linked list, only the first can be removed.
    void remove(Level level, Pointer pointer) {
        Ends& ends = ends_[level];
        const Pointer next = elements[pointer].next;
        Pointer previous = 0;
        if constexpr (kDoublyLinked) {
            previous = elements[pointer].previous;
            if (next != 0) {
                elements[next].previous = previous;
            }
        }
        linkAfter(previous, ends, next);
        ends.last = next == 0 ? previous : ends.last;
        --size_;
    }

private:
    static constexpr bool kDoublyLinked = requires(Store store) { store[0].previous; };

    struct Ends {
        Pointer first;
        Pointer last;
    };

    void linkAfter(Pointer previous, Ends& ends, Pointer pointer) {
        if (previous != 0) {
            elements[previous].next = pointer;
        } else {
            ends.first = pointer;
        }
    }

    Buffer<Ends> ends_;
    std::size_t size_ = 0;
};

struct Claim {
    Position voxel;
    Rank rank;
};

// Each queue has offer(claim, cost), and take(level), which gives the first claim at that level.

/// Variant I: a doubly linked element for every voxel, queued or not.
class FixedQueue {
public:
    FixedQueue(const FloodTask& task, FloodState& state)
        : lists(task, Buffer<Element>(task.domain.extent().voxelCount() + 1, &task.meter)), state_(&state) {}

    void offer(Claim claim, Level cost) {
        Element& element = lists.elements[claim.voxel + 1];
        if (element.previous != 0 || lists.first(element.cost) == claim.voxel + 1) {
            if (cost >= element.cost) {
                return;
            }
            lists.remove(element.cost, claim.voxel + 1);
        }
        element.cost = cost;
        state_->setRank(claim.voxel, claim.rank);
        lists.append(cost, claim.voxel + 1);
    }

    Claim take(Level level) {
        const Pointer first = lists.pop(level);
        return {first - 1, state_->rank(first - 1)};
    }

    struct [[gnu::packed]] Element {
        Pointer next;
        Pointer previous;
        Level cost;
    };

    Lists<Buffer<Element>> lists;

private:
    FloodState* state_;
};

/// Variant II: elements only for the queued voxels, and a volume of pointers to find them. The paper leaves out the
/// element's position, without which a dequeued element cannot say which voxel it is.
class DynamicQueue {
public:
    DynamicQueue(const FloodTask& task, FloodState& state)
        : lists(task, Heap<Element>(task.meter)), pointers_(task.domain.extent().voxelCount(), &task.meter),
          state_(&state) {}

    void offer(Claim claim, Level cost) {
        Pointer& pointer = pointers_[claim.voxel];
        if (pointer == 0) {
            pointer = lists.elements.allocate();
        } else if (cost < lists.elements[pointer].cost) {
            lists.remove(lists.elements[pointer].cost, pointer);
        } else {
            return;
        }
        lists.elements[pointer] = {0, 0, claim.voxel, cost};
        state_->setRank(claim.voxel, claim.rank);
        lists.append(cost, pointer);
    }

    Claim take(Level level) {
        const Pointer first = lists.pop(level);
        const Position voxel = lists.elements[first].voxel;
        lists.elements.release(first);
        return {voxel, state_->rank(voxel)};
    }

    struct [[gnu::packed]] Element {
        Pointer next;
        Pointer previous;
        Position voxel;
        Level cost;
    };

    Lists<Heap<Element>> lists;

private:
    Buffer<Pointer> pointers_;
    FloodState* state_;
};

/// Variants III and IV: nothing is dequeued, so a singly linked list will do. III still tests each offer against the
/// best so far, through a volume of pointers. IV queues them all.
template <class Entry, bool WithMaxTest>
class AppendOnlyQueue {
public:
    AppendOnlyQueue(const FloodTask& task, EntryFormat<Entry> format)
        : lists(task, Heap<Element>(task.meter)),
          best_(WithMaxTest ? task.domain.extent().voxelCount() : 0, &task.meter), format_(format) {}

    void offer(Claim claim, Level cost) {
        if constexpr (WithMaxTest) {
            if (best_[claim.voxel] != 0 && cost >= lists.elements[best_[claim.voxel]].cost) {
                return;
            }
        }
        const Pointer pointer = lists.elements.allocate();
        lists.elements[pointer].entry = format_.pack(claim.voxel, claim.rank);
        if constexpr (WithMaxTest) {
            lists.elements[pointer].cost = cost;
            best_[claim.voxel] = pointer;
        }
        lists.append(cost, pointer);
    }

    Claim take(Level level) {
        const Pointer first = lists.pop(level);
        const Entry entry = lists.elements[first].entry;
        lists.elements.release(first);
        return {format_.position(entry), format_.rank(entry)};
    }

    struct [[gnu::packed]] Plain {
        Pointer next;
        Entry entry;
    };

    struct [[gnu::packed]] WithCost : Plain {
        Level cost;
    };

    using Element = std::conditional_t<WithMaxTest, WithCost, Plain>;
    Lists<Heap<Element>> lists;

private:
    Buffer<Pointer> best_;
    EntryFormat<Entry> format_;
};

/// The loop of the paper's section 3.
template <class Queue>
FloodResult floodWith(Queue queue, const FloodTask& task, FloodState& state) {
    const FaceNeighbours neighbours(task.domain.extent());
    for (const LabelMap::Run& run : task.seeds.runs) {
        for (auto voxel = static_cast<Position>(run.begin); voxel < run.end; ++voxel) {
            queue.offer({voxel, static_cast<Rank>(run.label)}, 0);
        }
    }
    std::size_t peak = 0;
    for (std::size_t bucket = 0; bucket <= task.weights.largest(); ++bucket) {
        for (const auto level = static_cast<Level>(bucket); queue.lists.first(level) != 0;) {
            peak = std::max(peak, queue.lists.size());
            const auto [voxel, rank] = queue.take(level);
            if (!state.states.settle(voxel, rank & 1U)) {
                continue;
            }
            state.keepDetails(voxel, rank, level);
            state.countSettled(1, queue.lists.size(), 0);
            std::array<Position, 6> from{};
            from.fill(voxel);
            auto open = neighbours(voxel);
            const std::size_t count =
                std::remove_if(open.begin(), open.end(), [&](Position next) { return !state.states.isOpen(next); }) -
                open.begin();
            std::array<Level, 6> weights{};
            task.weights.weigh(std::span(from).first(count), open, weights);
            for (std::size_t arc = 0; arc < count; ++arc) {
                queue.offer({open[arc], rank}, std::max(level, weights[arc]));
            }
        }
    }
    return {state.collectLabels(), {.peakEntries = peak}};
}

} // namespace

FloodResult floodWithLinkedLists(const FloodTask& task, QueueVariant variant) {
    FloodState state(task);
    if (variant == QueueVariant::Fixed) {
        return floodWith(FixedQueue(task, state), task, state);
    }
    if (variant == QueueVariant::Dynamic) {
        return floodWith(DynamicQueue(task, state), task, state);
    }
    return withEntryFormat(task, [&]<class Entry>(EntryFormat<Entry> format) {
        return variant == QueueVariant::NoDequeue ? floodWith(AppendOnlyQueue<Entry, true>(task, format), task, state)
                                                  : floodWith(AppendOnlyQueue<Entry, false>(task, format), task, state);
    });
}

} // namespace tarn
