#pragma once

#include "core/hierarchy/region_graph.hpp"
#include "core/volume/buffer.hpp"

namespace tarn {

/// A region graph whose nodes can be merged. The contacts of a merged node with one neighbour are added up.
class ContractibleGraph {
public:
    using Link = std::uint32_t;

    /// On the nodes 1 to `count`. No pair of them has two contacts.
    ContractibleGraph(std::vector<Contact> contacts, std::size_t count, MemoryMeter& meter);

    [[nodiscard]] std::size_t linkCount() const { return contacts_.size(); }
    /// False once it has been contracted, or added to another.
    [[nodiscard]] bool exists(Link link) const { return ends_[link][0] != 0; }
    [[nodiscard]] const Contact& contact(Link link) const { return contacts_[link]; }
    [[nodiscard]] const std::array<Label, 2>& ends(Link link) const { return ends_[link]; }

    /// Merges the link's ends, and returns the one that now stands for both. The links that have grown are appended to
    /// `grown`. It costs as much as the end with fewer links has. `absorbed` is told which link each has taken in.
    Label contract(Link link, std::vector<Link>& grown, const std::function<void(Link kept, Link gone)>& absorbed = {});

    template <class Visit>
    void forEachLink(Label node, const Visit& visit) {
        // Links that are gone are dropped from the node's list on the way.
        for (std::uint32_t* entry = &firstEntry_[node]; *entry != kEnd;) {
            if (exists(*entry / 2)) {
                visit(*entry / 2);
                entry = &nextEntry_[*entry];
            } else {
                *entry = nextEntry_[*entry];
            }
        }
    }

private:
    static constexpr std::uint32_t kEnd = ~std::uint32_t{0};

    [[nodiscard]] std::size_t homeSlot(Label a, Label b) const;
    /// The slot that holds the link between two nodes, or else the empty one where it belongs.
    [[nodiscard]] std::size_t slotOf(Label a, Label b) const;
    void unlist(Link link);
    void attach(Link link, std::size_t end, Label node);

    std::vector<Contact> contacts_;
    MemoryMeter::Charge contactCharge_;
    Buffer<std::array<Label, 2>> ends_;
    /// Each node's links as a list of entries. Entry 2 * link + end is that end of that link.
    Buffer<std::uint32_t> firstEntry_;
    Buffer<std::uint32_t> nextEntry_;
    Buffer<std::uint32_t> degrees_;
    /// A hash table of links by their ends, with linear probing.
    Buffer<Link> slots_;
};

} // namespace tarn
