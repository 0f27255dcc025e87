#pragma once

#include "core/ift/path_queues.hpp"
#include "core/volume/adjacency.hpp"
#include "core/volume/parallel.hpp"
#include "core/volume/progress.hpp"
#include "core/volume/simd.hpp"

#include <concepts>
#include <functional>
#include <numeric>

namespace tarn {

// The image foresting transform: Algorithms 2 and 3 of Falcão, Stolfi and Lotufo (2004).

/// The last step of a path.
struct Arc {
    Position from;
    Position to;
    /// Its number in the adjacency.
    std::size_t step;
    /// Where the path starts. Known only if roots are kept.
    Position root;
};

/// `handicap(voxel)`, which threads may call at once, is the cost of the path that is that voxel alone, and
/// `extend(cost, arc)` that of a path made one arc longer. Either may be kInfinite. The forest is optimal if the
/// function is smooth in the paper's sense.
///
/// Costs are unsigned or floating-point. For unsigned ones, `span()` bounds every finite handicap, and all that one
/// arc can add. `kIsCheap` says that extending a path costs less than guessing wrongly whether it is worth trying.
template <class Function>
concept PathCost = requires(const Function& function, typename Function::Cost cost, Position voxel, const Arc& arc) {
    { function.handicap(voxel) } -> std::same_as<typename Function::Cost>;
    { function.extend(cost, arc) } -> std::same_as<typename Function::Cost>;
    { function.span() } -> std::convertible_to<std::size_t>;
    { Function::kIsCheap } -> std::convertible_to<bool>;
};

template <class Cost>
struct ForestOptions {
    Ties ties = Ties::Fifo;
    /// A path that costs more counts as infinite.
    Cost limit = kInfinite<Cost>;
    /// Told of each voxel as its path becomes final. If it returns true, growth stops, and the voxels that have not
    /// been told of keep the best path that was found so far.
    std::function<bool(Position, Cost)> stop{};
    /// Each map takes four bytes a voxel.
    bool keepPredecessors = false;
    bool keepRoots = false;
};

/// A root is its own predecessor. A voxel that no path reaches is a root with infinite cost.
template <class Cost>
struct OptimumForest {
    Buffer<Cost> costs;
    Buffer<Position> predecessors;
    Buffer<Position> roots;
    QueueStatistics queue{};

    /// From its root to `voxel`.
    [[nodiscard]] std::vector<Position> pathTo(Position voxel) const {
        std::vector<Position> path{voxel};
        while (predecessors[path.back()] != path.back()) {
            path.push_back(predecessors[path.back()]);
        }
        std::reverse(path.begin(), path.end());
        return path;
    }
};

namespace detail {

inline Buffer<Position> eachItsOwn(std::size_t count, MemoryMeter& meter) {
    Buffer<Position> map(count, &meter);
    std::iota(map.begin(), map.end(), 0);
    return map;
}

template <class Function, class Cost, class Queue>
void plantTrivialPaths(const Function& function, Cost limit, std::span<Cost> costs, Queue& queue) {
    parallelRanges(costs.size(), std::size_t{1} << 18U, [&](std::size_t begin, std::size_t end) {
        // Copies, which a store to the costs cannot change. The loop can then be vectorised.
        const Function own = function;
        const Cost most = limit;
        Cost* const out = costs.data();
        for (auto voxel = static_cast<Position>(begin), stop = static_cast<Position>(end); voxel < stop; ++voxel) {
            const Cost handicap = own.handicap(voxel);
            out[voxel] = handicap <= most ? handicap : kInfinite<Cost>;
        }
    });
    for (std::size_t first = 0; first < costs.size(); first += 64) {
        const auto isFinite = [cost = &costs[first]](std::size_t i) { return cost[i] != kInfinite<Cost>; };
        for (std::uint64_t bits = bitsWhere(costs.size() - first, isFinite); bits != 0; bits &= bits - 1) {
            const std::size_t voxel = first + std::countr_zero(bits);
            queue.push(static_cast<Position>(voxel), costs[voxel]);
        }
    }
}

} // namespace detail

/// The forest's maps are charged to `meter`.
template <PathCost Function, class Cost = typename Function::Cost>
[[nodiscard]] OptimumForest<Cost> growForest(const Adjacency& adjacency, const Function& function,
                                             const ForestOptions<std::type_identity_t<Cost>>& options,
                                             MemoryMeter& meter, Progress& progress) {
    const std::size_t count = adjacency.extent().voxelCount();
    OptimumForest<Cost> forest{Buffer<Cost>(count, &meter),
                               detail::eachItsOwn(options.keepPredecessors ? count : 0, meter),
                               detail::eachItsOwn(options.keepRoots ? count : 0, meter)};
    Cost* const costs = forest.costs.data();
    const auto isAllowed = [limit = options.limit](Cost cost) { return cost <= limit && cost != kInfinite<Cost>; };

    QueueFor<Cost> queue(function.span(), options.ties, meter);
    detail::plantTrivialPaths(function, options.limit, std::span(forest.costs), queue);

    Buffer<std::uint64_t> finished(count / 64 + 1, &meter);
    const auto isFinished = [&](Position voxel) { return ((finished[voxel / 64] >> (voxel % 64)) & 1U) != 0; };
    const bool lastWins = options.ties == Ties::Lifo;
    const auto beats = [lastWins](Cost offer, Cost held) { return offer < held || (lastWins && offer == held); };
    const auto link = [&](const Arc& arc, Cost cost) {
        costs[arc.to] = cost;
        if (options.keepPredecessors) {
            forest.predecessors[arc.to] = arc.from;
        }
        if (options.keepRoots) {
            forest.roots[arc.to] = arc.root;
        }
        queue.push(arc.to, cost);
    };
    const auto offerPaths = [&](Position voxel) {
        const Cost cost = costs[voxel];
        const Position root = options.keepRoots ? forest.roots[voxel] : voxel;
        adjacency.forEach(voxel, [&](std::size_t step, Position next) {
            if (Function::kIsCheap || beats(cost, costs[next])) {
                const Arc arc{voxel, next, step, root};
                if (const Cost offer = function.extend(cost, arc);
                    beats(offer, costs[next]) && isAllowed(offer) && !isFinished(next)) {
                    link(arc, offer);
                }
            }
        });
    };

    std::size_t done = 0;
    queue.drain([&](Position voxel) {
        if (isFinished(voxel)) {
            return true;
        }
        finished[voxel / 64] |= std::uint64_t{1} << (voxel % 64);
        if (done++ % 65'536 == 0) {
            progress.report(done, count);
        }
        offerPaths(voxel);
        return !options.stop || !options.stop(voxel, costs[voxel]);
    });
    forest.queue = queue.statistics();
    return forest;
}

/// A PathCost made of two functions.
template <class CostType, bool IsCheap, class Handicap, class Extend>
struct CostFunction {
    using Cost = CostType;
    static constexpr bool kIsCheap = IsCheap;

    std::size_t largestStep;
    Handicap handicap;
    Extend extend;

    [[nodiscard]] std::size_t span() const { return largestStep; }
};

template <bool IsCheap = true, class Handicap, class Extend>
[[nodiscard]] auto costFunction(std::size_t span, Handicap handicap, Extend extend) {
    return CostFunction<std::invoke_result_t<Handicap, Position>, IsCheap, Handicap, Extend>{span, handicap, extend};
}

} // namespace tarn
