#include "core/parcellation/merge_orders.hpp"

#include "core/hierarchy/contractible_graph.hpp"
#include "core/volume/disjoint_sets.hpp"

#include <optional>

namespace tarn {
namespace {

class Contraction {
public:
    Contraction(std::span<const Edge> edges, std::size_t count, MemoryMeter& meter)
        : graph_(contactsOf(edges), count, meter), sizes_(count + 1, &meter), lowest_(count + 1, &meter) {
        std::ranges::fill(sizes_, 1);
        std::iota(lowest_.begin(), lowest_.end(), 0);
        heap_.reserve(count);
        charge_ = meter.charge(heap_);
        for (Label node = 1; node <= count; ++node) {
            enqueue(node);
        }
    }

    /// A merge can only weaken the best link of the parcels around it. So a priority is corrected when it comes up.
    std::optional<Edge> next() {
        while (!heap_.empty()) {
            std::pop_heap(heap_.begin(), heap_.end());
            const Candidate queued = heap_.back();
            heap_.pop_back();
            if (sizes_[queued.node] != queued.size) {
                continue;
            }
            if (const auto link = bestLink(queued.node); link && graph_.contact(*link).mean() == queued.weight) {
                return contract(*link, queued);
            }
            enqueue(queued.node);
        }
        return std::nullopt;
    }

private:
    using Link = ContractibleGraph::Link;

    struct Candidate {
        double weight;
        std::uint32_t size;
        Label lowest;
        Label node;

        bool operator<(const Candidate& other) const {
            return std::tie(other.size, weight, other.lowest) < std::tie(size, other.weight, lowest);
        }
    };

    std::optional<Link> bestLink(Label node) {
        const auto neighbour = [&](Link link) { return lowest_[graph_.ends(link)[0] ^ graph_.ends(link)[1] ^ node]; };
        std::optional<Link> best;
        double bestWeight = -1;
        graph_.forEachLink(node, [&](Link link) {
            if (const double weight = graph_.contact(link).mean();
                weight > bestWeight || (weight == bestWeight && neighbour(link) < neighbour(*best))) {
                best = link;
                bestWeight = weight;
            }
        });
        return best;
    }

    void enqueue(Label node) {
        if (const auto link = bestLink(node)) {
            heap_.push_back({graph_.contact(*link).mean(), sizes_[node], lowest_[node], node});
            std::push_heap(heap_.begin(), heap_.end());
        }
    }

    Edge contract(Link link, const Candidate& smaller) {
        Edge merge = graph_.contact(link).strongest;
        merge.affinity = static_cast<float>(1 / (1 + smaller.size - smaller.weight));
        const auto [a, b] = graph_.ends(link);
        grown_.clear();
        const Label kept = graph_.contract(link, grown_);
        const std::uint32_t size = std::exchange(sizes_[a], 0) + std::exchange(sizes_[b], 0);
        sizes_[kept] = size;
        lowest_[kept] = std::min(lowest_[a], lowest_[b]);
        enqueue(kept);
        return merge;
    }

    ContractibleGraph graph_;
    /// 0 for a node that has been merged into another.
    Buffer<std::uint32_t> sizes_;
    Buffer<Label> lowest_;
    std::vector<Candidate> heap_;
    MemoryMeter::Charge charge_;
    std::vector<Link> grown_;
};

} // namespace

std::vector<Edge> addEdgesWithin(std::span<const Edge> edges, std::size_t count, SizeLimits limits) {
    std::vector<Label> parents(count + 1);
    std::vector<std::uint32_t> sizes(count + 1, 1);
    DisjointSets sets = DisjointSets::singletons(parents);
    std::vector<Edge> forest;
    for (const Edge& edge : edges) {
        const std::size_t a = sizes[sets.find(edge.a)];
        const std::size_t b = sizes[sets.find(edge.b)];
        if ((std::min(a, b) < limits.least || a + b <= limits.most) && sets.join(edge.a, edge.b, sizes)) {
            forest.push_back(edge);
        }
    }
    return forest;
}

std::vector<Edge> contractEdges(std::span<const Edge> edges, std::size_t count, MemoryMeter& meter,
                                Progress& progress) {
    Contraction contraction(edges, count, meter);
    std::vector<Edge> forest;
    while (const auto merge = contraction.next()) {
        forest.push_back(*merge);
        progress.report(forest.size(), count);
    }
    return forest;
}

} // namespace tarn
