#include "core/hierarchy/region_graph.hpp"

#include "core/hierarchy/contractible_graph.hpp"
#include "core/volume/disjoint_sets.hpp"

namespace tarn {

std::vector<Edge> strongestEdges(std::span<const Contact> contacts) {
    std::vector<Edge> edges(contacts.size());
    std::ranges::transform(contacts, edges.begin(), &Contact::strongest);
    std::sort(edges.begin(), edges.end(), [](const Edge& x, const Edge& y) { return isStronger(x, y); });
    return edges;
}

std::vector<Edge> spanningForest(std::span<const Edge> edges, std::size_t count) {
    Buffer<Label> parents(count + 1);
    DisjointSets sets = DisjointSets::singletons(parents);
    std::vector<Edge> forest;
    for (const Edge& edge : edges) {
        if (sets.joinIfApart(edge.a, edge.b)) {
            forest.push_back(edge);
        }
    }
    return forest;
}

std::vector<Edge> meanLinkageForest(std::vector<Contact> contacts, std::size_t count, MemoryMeter& meter,
                                    Progress& progress) {
    ContractibleGraph graph(std::move(contacts), count, meter);
    struct Offer {
        Edge edge;
        ContractibleGraph::Link link = 0;
    };
    const auto candidate = [&](ContractibleGraph::Link link) {
        const Contact& contact = graph.contact(link);
        return Offer{{contact.strongest.a, contact.strongest.b, static_cast<float>(contact.mean())}, link};
    };
    const auto weaker = [](const Offer& first, const Offer& second) { return isStronger(second.edge, first.edge); };
    std::vector<Offer> heap(graph.linkCount());
    for (ContractibleGraph::Link link = 0; link < heap.size(); ++link) {
        heap[link] = candidate(link);
    }
    std::make_heap(heap.begin(), heap.end(), weaker);

    std::vector<Edge> forest;
    std::vector<ContractibleGraph::Link> grown;
    while (!heap.empty()) {
        std::pop_heap(heap.begin(), heap.end(), weaker);
        const Offer best = heap.back();
        heap.pop_back();
        if (!graph.exists(best.link) || candidate(best.link).edge != best.edge) {
            continue; // The link has changed since, and was queued again then.
        }
        progress.report(forest.size(), count);
        forest.push_back(best.edge);
        graph.contract(best.link, grown);
        for (const ContractibleGraph::Link link : std::exchange(grown, {})) {
            heap.push_back(candidate(link));
            std::push_heap(heap.begin(), heap.end(), weaker);
        }
    }
    std::ignore = meter.charge(heap);
    return forest;
}

} // namespace tarn
