#include "core/operators/outlines.hpp"

namespace tarn {
namespace {

/// Row, then column, of the voxel whose first corner it is.
using Corner = std::array<int, 2>;
/// Between neighbouring corners. Each corner has as many coming as going.
using CornerLinks = std::multimap<Corner, Corner>;

/// Clockwise round each voxel, without the pairs that cancel.
std::map<int, CornerLinks> linksBySlice(const LabelMap& shape) {
    std::map<int, CornerLinks> slices;
    const Extent& extent = shape.extent();
    const auto isOutside = [&](const Index3& voxel) { return !extent.contains(voxel) || shape.at(voxel) == 0; };
    shape.forEachRowRun(0, extent.voxelCount(), [&](const Index3& first, int length, Label) {
        const auto [begin, y, z] = first;
        const int end = begin + length;
        CornerLinks& links = slices[z];
        for (int x = begin; x < end; ++x) {
            if (isOutside({x, y - 1, z})) {
                links.insert({{y, x}, {y, x + 1}});
            }
            if (isOutside({x, y + 1, z})) {
                links.insert({{y + 1, x + 1}, {y + 1, x}});
            }
        }
        if (isOutside({begin - 1, y, z})) {
            links.insert({{y + 1, begin}, {y, begin}});
        }
        if (isOutside({end, y, z})) {
            links.insert({{y, end}, {y + 1, end}});
        }
    });
    return slices;
}

/// One round trip over all the links that hang together, from the first corner of each such group (Hierholzer).
std::vector<std::vector<Corner>> circuitsOf(CornerLinks links) {
    std::vector<std::vector<Corner>> circuits;
    while (!links.empty()) {
        std::vector<Corner>& circuit = circuits.emplace_back();
        for (std::vector path{links.begin()->first}; !path.empty();) {
            if (const auto link = links.find(path.back()); link != links.end()) {
                path.push_back(links.extract(link).mapped());
            } else {
                circuit.push_back(path.back());
                path.pop_back();
            }
        }
        std::ranges::reverse(circuit);
        circuit.pop_back();
    }
    return circuits;
}

/// From each hole straight up, and back, to whatever outline comes first.
void addChannels(CornerLinks& links) {
    for (const std::vector<Corner>& circuit : circuitsOf(links)) {
        const bool isHole = circuit[1][0] > circuit[0][0]; // An outer outline sets off to the right.
        for (Corner below = circuit.front(); isHole; --below[0]) {
            const Corner above{below[0] - 1, below[1]};
            const bool arrived = links.contains(above);
            links.insert({{below, above}, {above, below}});
            if (arrived) {
                break;
            }
        }
    }
}

} // namespace

std::vector<Outline> outlinesOf(const LabelMap& shape) {
    std::vector<Outline> outlines;
    for (auto& [slice, links] : linksBySlice(shape)) {
        addChannels(links);
        for (const std::vector<Corner>& circuit : circuitsOf(std::move(links))) {
            Outline& outline = outlines.emplace_back();
            for (std::size_t i = 0; i < circuit.size(); ++i) {
                const Corner& before = circuit[(i + circuit.size() - 1) % circuit.size()];
                const Corner& after = circuit[(i + 1) % circuit.size()];
                if (const auto [y, x] = circuit[i]; before[0] + after[0] != 2 * y || before[1] + after[1] != 2 * x) {
                    outline.emplace_back(x - 0.5, y - 0.5, slice);
                }
            }
        }
    }
    return outlines;
}

} // namespace tarn
