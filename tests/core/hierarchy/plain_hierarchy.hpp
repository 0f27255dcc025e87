#pragma once

#include "core/hierarchy/hierarchy.hpp"
#include "tests/support/volumes.hpp"

namespace tarn::test {

/// Zlateski's four steps with maps and loops, from an affinity array in the order z, y, x.
class PlainHierarchy {
public:
    Labels labels;
    std::vector<Edge> regionGraph;
    std::vector<Edge> tree;

    PlainHierarchy(const Volume& affinities, const HierarchyOptions& options)
        : labels(affinities.extent().voxelCount()), arcs_(labels.size()) {
        const Extent& extent = affinities.extent();
        for (std::size_t axis = 0; axis < 3; ++axis) {
            for (std::size_t v = 0; v < labels.size(); ++v) {
                const auto stored = static_cast<float>(affinities.valueAt((2 - axis) * labels.size() + v));
                if (const float a = stored >= static_cast<float>(options.high) ? INFINITY : stored;
                    extent.index(v)[axis] > 0) {
                    arcs_[v].emplace_back(v - extent.stride(axis), a);
                    arcs_[v - extent.stride(axis)].emplace_back(v, a);
                }
            }
        }
        findBasins(static_cast<float>(options.low));
        for (const Edge& edge : std::vector(regionGraph = contacts())) {
            mergeIfSmall(edge, options);
        }
        const Labels merged = labels;
        for (Label& label : labels) {
            label = std::cmp_less(std::count(merged.begin(), merged.end(), label), options.minSize) ? 0 : label;
        }
        renumber();
        regionGraph = contacts();
        link(options.linkage);
    }

private:
    [[nodiscard]] float strongest(std::size_t v) const {
        float best = 0;
        for (const auto& [next, a] : arcs_[v]) {
            best = std::max(best, a);
        }
        return best;
    }

    void findBasins(float low) {
        std::vector<std::size_t> distance(labels.size(), labels.size());
        std::iota(labels.begin(), labels.end(), 1);
        for (std::size_t round = 0, found = 1; found > 0; ++round) {
            found = 0;
            for (std::size_t v = 0; v < labels.size(); ++v) {
                for (const auto& [next, a] : arcs_[v]) {
                    if (distance[v] > round && a > low && a == strongest(v) &&
                        (strongest(next) > a || distance[next] < round)) {
                        distance[v] = round;
                        std::replace(labels.begin(), labels.end(), Label{labels[v]}, Label{labels[next]});
                        ++found;
                    }
                }
            }
        }
        for (std::size_t v = 0; v < labels.size(); ++v) {
            for (const auto& [next, a] : arcs_[v]) {
                if (distance[v] == labels.size() && a > low && a == strongest(v)) {
                    std::replace(labels.begin(), labels.end(), Label{labels[v]}, Label{labels[next]});
                }
            }
        }
        renumber();
        basins_ = labels;
    }

    void renumber() {
        std::map<Label, Label> numbers{{0, 0}};
        for (Label& label : labels) {
            label = numbers.try_emplace(label, numbers.size()).first->second;
        }
    }

    void mergeIfSmall(const Edge& edge, const HierarchyOptions& options) {
        const auto now = [&](Label basin) {
            return labels[std::find(basins_.begin(), basins_.end(), basin) - basins_.begin()];
        };
        const auto isSmall = [&](Label basin) {
            return std::cmp_less(std::count(labels.begin(), labels.end(), now(basin)), options.minSize);
        };
        if (edge.affinity >= static_cast<float>(options.mergeAffinity) && (isSmall(edge.a) || isSmall(edge.b))) {
            std::replace(labels.begin(), labels.end(), now(edge.a), now(edge.b));
        }
    }

    /// Between the groups that `groupOf` puts the labels in.
    [[nodiscard]] std::vector<Edge> contacts(const Labels& groupOf = {}, Linkage linkage = Linkage::Single) const {
        std::map<std::pair<Label, Label>, std::vector<Edge>> between;
        for (std::size_t v = 0; v < labels.size(); ++v) {
            for (const auto& [next, a] : arcs_[v]) {
                const auto group = [&](std::size_t voxel) {
                    return groupOf.empty() ? labels[voxel] : groupOf[labels[voxel]];
                };
                if (group(v) != 0 && group(v) < group(next)) {
                    between[{group(v), group(next)}].push_back(
                        {std::min(labels[v], labels[next]), std::max(labels[v], labels[next]), a});
                }
            }
        }
        std::vector<Edge> edges;
        for (const auto& [pair, all] : between) {
            Edge& edge = edges.emplace_back(*std::min_element(all.begin(), all.end(), isStronger));
            const double sum =
                std::accumulate(all.begin(), all.end(), 0.0, [](double s, const Edge& e) { return s + e.affinity; });
            edge.affinity =
                linkage == Linkage::Mean ? static_cast<float>(sum / static_cast<double>(all.size())) : edge.affinity;
        }
        std::sort(edges.begin(), edges.end(), isStronger);
        return edges;
    }

    void link(Linkage linkage) {
        Labels groupOf(labels.size() + 1);
        std::iota(groupOf.begin(), groupOf.end(), 0);
        for (auto left = contacts(groupOf, linkage); !left.empty(); left = contacts(groupOf, linkage)) {
            tree.push_back(left.front());
            std::replace(groupOf.begin(), groupOf.end(), Label{groupOf[left.front().a]},
                         Label{groupOf[left.front().b]});
        }
    }

    /// Each voxel's neighbours in the order -x, +x, -y, +y, -z, +z.
    std::vector<std::vector<std::pair<std::size_t, float>>> arcs_;
    Labels basins_;
};

} // namespace tarn::test
