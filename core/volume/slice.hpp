#pragma once

#include "core/volume/extent.hpp"

namespace tarn {

/// One slice of a volume, by index.
struct Slice {
    std::size_t axis = 2;
    int index = 0;

    bool operator==(const Slice&) const = default;

    /// The two axes that lie in it, the faster one first.
    [[nodiscard]] std::size_t across() const { return axis == 0 ? 1 : 0; }
    [[nodiscard]] std::size_t down() const { return axis == 2 ? 1 : 2; }

    /// The part of `box` that lies in it.
    [[nodiscard]] Box of(Box box) const {
        box.lower[axis] = std::max(box.lower[axis], index);
        box.upper[axis] = std::min(box.upper[axis], index + 1);
        return box;
    }
    [[nodiscard]] Box of(const Extent& extent) const { return of(Box::of(extent)); }
};

} // namespace tarn
