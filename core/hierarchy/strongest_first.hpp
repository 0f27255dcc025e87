#pragma once

#include <algorithm>
#include <queue>
#include <span>
#include <utility>
#include <vector>

namespace tarn {

/// Merges `count` lists that are each strongest first, as they are read, and calls `take(item, list)` in that order.
///
/// `nextOf(list)` gives a span of the list's next items, and an empty one at its end. `isUseful(item, list)` must stay
/// false once it is false: most items are then dropped as they are read, and never enter the heap.
template <class NextOf, class IsUseful, class Take>
void takeStrongestFirst(std::size_t count, NextOf nextOf, const IsUseful& isUseful, const Take& take) {
    using Items = decltype(nextOf(count));
    struct Cursor {
        typename Items::value_type item;
        Items rest;
        std::size_t list;

        bool operator<(const Cursor& other) const { return isStronger(other.item, item); }
    };

    std::priority_queue<Cursor> cursors;
    const auto advance = [&](Items items, std::size_t list) {
        do {
            if (const auto next =
                    std::find_if(items.begin(), items.end(), [&](const auto& item) { return isUseful(item, list); });
                next != items.end()) {
                cursors.push({*next, {next + 1, items.end()}, list});
                return;
            }
            items = nextOf(list);
        } while (!items.empty());
    };
    for (std::size_t list = 0; list < count; ++list) {
        advance({}, list);
    }
    while (!cursors.empty()) {
        const Cursor cursor = cursors.top();
        cursors.pop();
        if (isUseful(cursor.item, cursor.list)) {
            take(cursor.item, cursor.list);
        }
        advance(cursor.rest, cursor.list);
    }
}

/// A `nextOf` for lists that are in memory.
template <class Item, class Lists>
auto wholeLists(const Lists& lists) {
    return [rest = std::vector<std::span<const Item>>(lists.begin(), lists.end())](std::size_t list) mutable {
        return std::exchange(rest[list], {});
    };
}

} // namespace tarn
