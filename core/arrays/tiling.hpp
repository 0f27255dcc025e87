#pragma once

#include "core/volume/extent.hpp"

#include <optional>
#include <vector>

namespace tarn {

/// Divides an extent into boxes of one size, cut short at the far sides and numbered in raster order.
class Tiling {
public:
    Tiling(const Extent& whole, const Index3& tile);

    [[nodiscard]] const Extent& whole() const { return whole_; }
    [[nodiscard]] const Index3& tile() const { return tile_; }
    [[nodiscard]] const Extent& counts() const { return counts_; }
    [[nodiscard]] std::size_t count() const { return counts_.voxelCount(); }
    [[nodiscard]] Box box(std::size_t number) const;
    [[nodiscard]] std::vector<std::size_t> touching(const Box& box) const;
    /// Sides are in the order -x, +x, -y, +y, -z, +z.
    [[nodiscard]] std::optional<std::size_t> neighbour(std::size_t number, std::size_t side) const;

private:
    Extent whole_;
    Index3 tile_;
    Extent counts_;
};

} // namespace tarn
