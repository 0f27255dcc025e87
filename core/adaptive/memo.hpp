#pragma once

#include <algorithm>
#include <list>
#include <mutex>

namespace tarn::adaptive {

/// Remembers a few results of a pure function. Threads may recall at once.
template <class Key, class Value>
class Memo {
public:
    template <class Compute>
    [[nodiscard]] Value recall(Key key, const Compute& compute) {
        std::unique_lock lock(mutex_);
        if (const auto found = std::ranges::find(entries_, key, &Entry::first); found != entries_.end()) {
            entries_.splice(entries_.begin(), entries_, found);
            return found->second;
        }
        lock.unlock();
        Value value = compute();
        lock.lock();
        entries_.emplace_front(std::move(key), value);
        keepWithinCapacity();
        return value;
    }

    /// Forgets those that were used longest ago.
    void setCapacity(std::size_t capacity) {
        const std::scoped_lock lock(mutex_);
        capacity_ = capacity;
        keepWithinCapacity();
    }

private:
    using Entry = std::pair<Key, Value>;

    void keepWithinCapacity() {
        while (entries_.size() > capacity_) {
            entries_.pop_back();
        }
    }

    std::mutex mutex_;
    std::list<Entry> entries_;
    std::size_t capacity_ = 0;
};

} // namespace tarn::adaptive
