#include "core/parcellation/ward.hpp"

#include "core/hierarchy/contractible_graph.hpp"
#include "core/volume/parallel.hpp"
#include "core/volume/simd.hpp"

#include <numeric>
#include <optional>
#include <queue>

namespace tarn {
namespace {

constexpr std::size_t kLanes = 16;

/// Both have a multiple of kLanes values.
TARN_VECTORISED double squaredDistance(std::span<const double> a, std::span<const double> b) {
    std::array<double, kLanes> sums{};
    for (std::size_t first = 0; first < a.size(); first += kLanes) {
        for (std::size_t lane = 0; lane < kLanes; ++lane) {
            const double difference = a[first + lane] - b[first + lane];
            sums[lane] += difference * difference;
        }
    }
    return std::accumulate(sums.begin(), sums.end(), 0.0);
}

/// The queue holds each parcel's cheapest link, not every link. A link whose cost changes has an end that has just been
/// made, and so is queued with that one.
class Ward {
public:
    Ward(std::span<const Edge> edges, const UnitCourses& courses, MemoryMeter& meter)
        : graph_(contactsOf(edges), courses.count(), meter), width_((courses.frames() + kLanes - 1) / kLanes * kLanes),
          means_((courses.count() + 1) * width_, &meter), sizes_(courses.count() + 1, &meter),
          costs_(edges.size(), &meter) {
        courses.read(0, width_, means_);
        std::ranges::fill(sizes_, 1);
        parallelRanges(costs_.size(), 1024, [this](std::size_t begin, std::size_t end) {
            for (std::size_t link = begin; link < end; ++link) {
                price(static_cast<Link>(link));
            }
        });
        for (Label node = 1; node <= courses.count(); ++node) {
            enqueue(node);
        }
    }

    std::optional<Edge> next() {
        while (!queue_.empty()) {
            const Candidate queued = queue_.top();
            queue_.pop();
            if (sizes_[queued.node] != queued.size) {
                continue;
            }
            if (graph_.exists(queued.link) && costs_[queued.link] == queued.cost) {
                return merge(queued.link);
            }
            enqueue(queued.node);
        }
        return std::nullopt;
    }

private:
    using Link = ContractibleGraph::Link;

    struct Candidate {
        double cost;
        Link link;
        Label node;
        std::uint32_t size;

        bool operator<(const Candidate& other) const { return std::tie(other.cost, other.link) < std::tie(cost, link); }
    };

    std::span<double> meanOf(Label node) { return std::span(means_).subspan(node * width_, width_); }

    void price(Link link) {
        const auto [a, b] = graph_.ends(link);
        const double first = sizes_[a];
        const double second = sizes_[b];
        costs_[link] = first * second / (first + second) * squaredDistance(meanOf(a), meanOf(b));
    }

    void enqueue(Label node) {
        std::optional<Candidate> best;
        graph_.forEachLink(node, [&](Link link) {
            const Candidate candidate{costs_[link], link, node, sizes_[node]};
            best = std::max(best.value_or(candidate), candidate);
        });
        if (best) {
            queue_.push(*best);
        }
    }

    Edge merge(Link link) {
        highestCost_ = std::max(highestCost_, costs_[link]);
        Edge edge = graph_.contact(link).strongest;
        edge.affinity = static_cast<float>(1 / (1 + highestCost_));
        const auto [a, b] = graph_.ends(link);
        grown_.clear();
        const Label kept = graph_.contract(link, grown_);
        const Label gone = a ^ b ^ kept;
        const double share = static_cast<double>(sizes_[gone]) / (sizes_[kept] + sizes_[gone]);
        std::ranges::transform(meanOf(kept), meanOf(gone), meanOf(kept).begin(),
                               [share](double own, double other) { return own + share * (other - own); });
        sizes_[kept] += std::exchange(sizes_[gone], 0);
        graph_.forEachLink(kept, [&](Link changed) {
            const auto other = meanOf(graph_.ends(changed)[0] ^ graph_.ends(changed)[1] ^ kept);
            __builtin_prefetch(other.data());
            __builtin_prefetch(&other[kLanes / 2]);
        });
        graph_.forEachLink(kept, [this](Link changed) { price(changed); });
        enqueue(kept);
        return edge;
    }

    ContractibleGraph graph_;
    std::size_t width_;
    Buffer<double> means_;
    /// 0 for a node that has been merged into another.
    Buffer<std::uint32_t> sizes_;
    Buffer<double> costs_;
    std::priority_queue<Candidate> queue_;
    std::vector<Link> grown_;
    double highestCost_ = 0;
};

} // namespace

std::vector<Edge> wardForest(std::span<const Edge> edges, const UnitCourses& courses, MemoryMeter& meter,
                             Progress& progress) {
    Ward ward(edges, courses, meter);
    std::vector<Edge> forest;
    while (const auto merge = ward.next()) {
        forest.push_back(*merge);
        progress.report(forest.size(), courses.count());
    }
    return forest;
}

} // namespace tarn
