#include "core/arrays/tiling.hpp"

namespace tarn {

Tiling::Tiling(const Extent& whole, const Index3& tile)
    : whole_(whole), tile_(tile),
      counts_((whole[0] - 1) / tile[0] + 1, (whole[1] - 1) / tile[1] + 1, (whole[2] - 1) / tile[2] + 1) {}

Box Tiling::box(std::size_t number) const {
    const Index3 place = counts_.index(number);
    Box box;
    for (std::size_t axis = 0; axis < 3; ++axis) {
        box.lower[axis] = place[axis] * tile_[axis];
        box.upper[axis] = box.lower[axis] + std::min(tile_[axis], whole_[axis] - box.lower[axis]);
    }
    return box;
}

std::vector<std::size_t> Tiling::touching(const Box& box) const {
    Box places;
    for (const Index3& corner : {box.lower, box.upper - Index3{1, 1, 1}}) {
        places.include({corner[0] / tile_[0], corner[1] / tile_[1], corner[2] / tile_[2]});
    }
    std::vector<std::size_t> numbers;
    places.forEach([&](const Index3& place) { numbers.push_back(counts_.offset(place)); });
    return numbers;
}

std::optional<std::size_t> Tiling::neighbour(std::size_t number, std::size_t side) const {
    const Index3 place = counts_.index(number) + stepOfSide(side);
    return counts_.contains(place) ? std::optional(counts_.offset(place)) : std::nullopt;
}

} // namespace tarn
