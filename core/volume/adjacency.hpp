#pragma once

#include "core/volume/extent.hpp"
#include "core/volume/face_neighbours.hpp"

#include <cstddef>
#include <span>
#include <vector>

namespace tarn {

/// Neighbours share a face, at least an edge, or at least a corner: 6, 18 or 26 of them.
enum class Connectivity : std::uint8_t { Faces, Edges, Corners };

/// Along how many axes a neighbour may be displaced.
constexpr int reachOf(Connectivity connectivity) {
    return static_cast<int>(connectivity) + 1;
}

/// Which voxels of a volume are each voxel's neighbours. Steps that the volume has no room for are left out, so the
/// same radius gives a slice its 2D neighbours.
class Adjacency {
public:
    /// The steps need not be symmetric.
    Adjacency(const Extent& extent, std::span<const Index3> steps);
    Adjacency(const Extent& extent, Connectivity connectivity);
    /// Every voxel within `radius`, in voxels, in raster order.
    [[nodiscard]] static Adjacency within(const Extent& extent, double radius);

    [[nodiscard]] const Extent& extent() const { return extent_; }
    [[nodiscard]] std::span<const Index3> steps() const { return steps_; }

    /// Calls `visit(number of the step, neighbour)` for the neighbours that lie inside the volume.
    template <class Visit>
    void forEach(Position voxel, const Visit& visit) const {
        const Index3 at = extent_.index(voxel);
        const bool inner = inner_.contains(at);
        const Position* const jumps = jumps_.data();
        for (std::size_t i = 0, count = jumps_.size(); i < count; ++i) {
            if (inner || extent_.contains(at + steps_[i])) {
                visit(i, voxel + jumps[i]);
            }
        }
    }

private:
    Extent extent_;
    std::vector<Index3> steps_;
    /// Modulo 2^32, so that adding one can go backwards.
    std::vector<Position> jumps_;
    /// The voxels that have all their neighbours.
    Box inner_;
};

} // namespace tarn
