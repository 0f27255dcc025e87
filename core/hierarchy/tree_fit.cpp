#include "core/hierarchy/tree_fit.hpp"

#include "core/hierarchy/neighbours.hpp"
#include "core/volume/error.hpp"
#include "core/volume/text.hpp"

#include <numeric>

namespace tarn {
namespace {

/// Which merge first puts two segments in one group: union by size, with the time of each link and no compression.
class MergeTimes {
public:
    static constexpr std::uint32_t kNever = UINT32_MAX;

    MergeTimes(std::size_t labels, std::span<const Edge> forest) : parents_(labels), times_(labels, kNever) {
        std::vector<std::uint32_t> sizes(labels, 1);
        for (std::uint32_t time = 0; const Edge& edge : forest) {
            const auto [smaller, larger] = std::minmax({rootOf(edge.a), rootOf(edge.b)}, [&](Label a, Label b) {
                return std::pair(sizes[a], a) < std::pair(sizes[b], b);
            });
            parents_[smaller] = larger;
            times_[smaller] = time++;
            sizes[larger] += sizes[smaller];
        }
    }

    [[nodiscard]] std::uint32_t of(Label a, Label b) const {
        std::uint32_t time = kNever;
        while (a != b) {
            Label& earlier = times_[a] < times_[b] ? a : b;
            time = times_[earlier];
            if (time == kNever) {
                break;
            }
            earlier = parents_[earlier];
        }
        return time;
    }

private:
    [[nodiscard]] Label rootOf(Label label) const {
        while (times_[label] != kNever) {
            label = parents_[label];
        }
        return label;
    }

    std::vector<Label> parents_;
    std::vector<std::uint32_t> times_;
};

} // namespace

std::vector<std::string> checkTreeFits(const Hierarchy& hierarchy, const ArraySource& segments, Progress& progress) {
    const MergeTimes times(hierarchy.sizes.size(), hierarchy.tree);
    std::vector<bool> touches(hierarchy.tree.size());
    std::size_t pairs = 0;
    forEachTouchingPair(segments, progress, [&](Label a, Label b) {
        ++pairs;
        if (const std::uint32_t time = times.of(a, b); time != MergeTimes::kNever) {
            touches[time] = true;
        }
    });
    std::size_t apart = 0;
    for (std::size_t i = 0; i < touches.size(); ++i) {
        apart += !touches[i] && hierarchy.tree[i].affinity != 1 ? 1 : 0;
    }
    if (apart == 0 || 2 * pairs < touches.size()) {
        return {};
    }
    const std::string finding =
        countText(apart) + " of its " + countText(touches.size()) + " merges join segments that do not touch";
    constexpr std::size_t kFewestToRefuse = 5;
    if (apart >= kFewestToRefuse && 5 * apart > touches.size()) {
        throw Error("it belongs to other labels: " + finding);
    }
    return {"The tree may belong to other labels: " + finding + "."};
}

} // namespace tarn
