#include "core/hierarchy/review.hpp"

#include "core/volume/face_neighbours.hpp"

namespace tarn {

std::optional<std::size_t> mostDoubtfulMerge(const SegmentTree& tree, std::size_t level, std::size_t settled,
                                             const std::set<std::pair<Label, Label>>& skipped) {
    const auto edges = tree.edges();
    // Nearness counts in merges, not in affinity, which bunches up. One that lies further from the cut by a tenth of
    // the number of objects has to be about three times as large.
    const double cut = static_cast<double>(level) - 0.5;
    const double scale = std::max(0.1 * static_cast<double>(tree.segmentCount() - level), 1.0);
    std::optional<std::pair<double, std::size_t>> best;
    for (Label segment = 1; segment < tree.labelCount(); ++segment) {
        const auto index = tree.joiningEdge(segment);
        if (index && *index >= settled && !skipped.contains({edges[*index].a, edges[*index].b})) {
            const double doubt = std::log(static_cast<double>(tree.size(tree.top(segment)))) -
                                 std::abs(static_cast<double>(*index) - cut) / scale;
            best = std::max(best, std::optional(std::pair(doubt, *index)));
        }
    }
    return best ? std::optional(best->second) : std::nullopt;
}

std::optional<Index3> placeOfContact(const Volume& segments, const Edge& edge) {
    const auto labels = segments.voxels<Label>();
    const FaceNeighbours neighbours(segments.extent());
    std::vector<Index3> touching;
    Vec3 sum;
    for (Position voxel = 0; voxel < labels.size(); ++voxel) {
        if (labels[voxel] == edge.a &&
            std::ranges::any_of(neighbours(voxel), [&](Position next) { return labels[next] == edge.b; })) {
            sum = sum + centreOf(touching.emplace_back(segments.extent().index(voxel)));
        }
    }
    if (touching.empty()) {
        return std::nullopt;
    }
    const Vec3 middle = sum * (1 / static_cast<double>(touching.size()));
    return std::ranges::min(touching, {}, [&](const Index3& voxel) { return length(centreOf(voxel) - middle); });
}

} // namespace tarn
