#include "core/hierarchy/contractible_graph.hpp"

#include <bit>

namespace tarn {

ContractibleGraph::ContractibleGraph(std::vector<Contact> contacts, std::size_t count, MemoryMeter& meter)
    : contacts_(std::move(contacts)), contactCharge_(meter.charge(contacts_)), ends_(linkCount(), &meter),
      firstEntry_(count + 1, &meter), nextEntry_(2 * linkCount(), &meter), degrees_(count + 1, &meter),
      slots_(std::bit_ceil(2 * linkCount() + 1), &meter) {
    std::fill(firstEntry_.begin(), firstEntry_.end(), kEnd);
    std::fill(slots_.begin(), slots_.end(), kEnd);
    for (Link link = 0; link < linkCount(); ++link) {
        const Edge& edge = contacts_[link].strongest;
        attach(link, 0, edge.a);
        attach(link, 1, edge.b);
        slots_[slotOf(edge.a, edge.b)] = link;
    }
}

Label ContractibleGraph::contract(Link link, std::vector<Link>& grown,
                                  const std::function<void(Link kept, Link gone)>& absorbed) {
    auto [kept, gone] = ends_[link];
    if (degrees_[kept] < degrees_[gone]) {
        std::swap(kept, gone);
    }
    unlist(link);
    ends_[link] = {};
    --degrees_[kept];
    for (std::uint32_t next = std::exchange(firstEntry_[gone], kEnd); next != kEnd;) {
        const std::uint32_t entry = std::exchange(next, nextEntry_[next]);
        const Link moved = entry / 2;
        if (!exists(moved)) {
            continue;
        }
        unlist(moved);
        const Label neighbour = ends_[moved][1 - entry % 2];
        if (Link& twin = slots_[slotOf(kept, neighbour)]; twin == kEnd) {
            twin = moved;
            attach(moved, entry % 2, kept);
        } else {
            contacts_[twin].add(contacts_[moved]);
            grown.push_back(twin);
            if (absorbed) {
                absorbed(twin, moved);
            }
            ends_[moved] = {};
            --degrees_[neighbour];
        }
    }
    return kept;
}

std::size_t ContractibleGraph::homeSlot(Label a, Label b) const {
    return hashOfPair(std::min(a, b), std::max(a, b)) & (slots_.size() - 1);
}

std::size_t ContractibleGraph::slotOf(Label a, Label b) const {
    std::size_t slot = homeSlot(a, b);
    while (slots_[slot] != kEnd && ends_[slots_[slot]] != std::array{a, b} && ends_[slots_[slot]] != std::array{b, a}) {
        slot = (slot + 1) & (slots_.size() - 1);
    }
    return slot;
}

/// Later links move back into the gap, so the table never fills with markers of deletion.
void ContractibleGraph::unlist(Link link) {
    const std::size_t mask = slots_.size() - 1;
    std::size_t gap = slotOf(ends_[link][0], ends_[link][1]);
    for (std::size_t slot = (gap + 1) & mask; slots_[slot] != kEnd; slot = (slot + 1) & mask) {
        const auto [a, b] = ends_[slots_[slot]];
        if (((slot - homeSlot(a, b)) & mask) >= ((slot - gap) & mask)) {
            slots_[std::exchange(gap, slot)] = slots_[slot];
        }
    }
    slots_[gap] = kEnd;
}

void ContractibleGraph::attach(Link link, std::size_t end, Label node) {
    const auto entry = static_cast<std::uint32_t>(2 * std::size_t{link} + end);
    ends_[link][end] = node;
    nextEntry_[entry] = std::exchange(firstEntry_[node], entry);
    ++degrees_[node];
}

} // namespace tarn
