#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <limits>
#include <string>

namespace tarn {

/// A voxel's position along the file's three axes.
using Index3 = std::array<int, 3>;

constexpr Index3 operator+(const Index3& a, const Index3& b) {
    return {a[0] + b[0], a[1] + b[1], a[2] + b[2]};
}
constexpr Index3 operator-(const Index3& a, const Index3& b) {
    return {a[0] - b[0], a[1] - b[1], a[2] - b[2]};
}

/// The step to a face neighbour. Sides are in the order -x, +x, -y, +y, -z, +z.
constexpr Index3 stepOfSide(std::size_t side) {
    Index3 step{};
    step[side / 2] = side % 2 == 0 ? -1 : 1;
    return step;
}

/// "(1, 2, 3)"
[[nodiscard]] std::string indexText(const Index3& voxel);

/// The size of a volume: at least one voxel along each axis and fewer than 2^31 in all. X runs fastest in memory.
class Extent {
public:
    static constexpr std::size_t kMaxVoxels = (std::size_t{1} << 31) - 1;

    Extent() = default;
    /// Throws Error if the size is outside the limits above.
    Extent(std::int64_t x, std::int64_t y, std::int64_t z);
    /// For an array that is read a part at a time. Each side is under 2^30, and there are fewer than 2^53 voxels.
    [[nodiscard]] static Extent ofAnySize(std::int64_t x, std::int64_t y, std::int64_t z);

    int operator[](std::size_t axis) const { return size_[axis]; }
    bool operator==(const Extent&) const = default;

    [[nodiscard]] std::size_t voxelCount() const { return stride(2) * size_[2]; }
    [[nodiscard]] std::size_t rowCount() const { return static_cast<std::size_t>(size_[1]) * size_[2]; }

    [[nodiscard]] std::size_t stride(std::size_t axis) const {
        return static_cast<std::size_t>(axis > 0 ? size_[0] : 1) * (axis > 1 ? size_[1] : 1);
    }

    [[nodiscard]] std::size_t offset(const Index3& voxel) const {
        return voxel[0] + stride(1) * voxel[1] + stride(2) * voxel[2];
    }

    [[nodiscard]] Index3 index(std::size_t offset) const {
        if (offset > kMaxVoxels) [[unlikely]] {
            return {static_cast<int>(offset % size_[0]), static_cast<int>(offset / size_[0] % size_[1]),
                    static_cast<int>(offset / stride(2))};
        }
        const auto position = static_cast<int>(offset);
        const int row = position / size_[0];
        return {position % size_[0], row % size_[1], row / size_[1]};
    }

    [[nodiscard]] bool contains(const Index3& voxel) const { return voxel == clamp(voxel); }

    [[nodiscard]] Index3 clamp(const Index3& voxel) const {
        return {std::clamp(voxel[0], 0, size_[0] - 1), std::clamp(voxel[1], 0, size_[1] - 1),
                std::clamp(voxel[2], 0, size_[2] - 1)};
    }

    [[nodiscard]] Index3 centre() const { return {size_[0] / 2, size_[1] / 2, size_[2] / 2}; }

    /// "512 × 512 × 169"
    [[nodiscard]] std::string text() const;

private:
    Index3 size_{1, 1, 1};
};

/// The voxels from `lower` up to, but not including, `upper`. Empty until something is included.
struct Box {
    Index3 lower{std::numeric_limits<int>::max(), std::numeric_limits<int>::max(), std::numeric_limits<int>::max()};
    Index3 upper{std::numeric_limits<int>::min(), std::numeric_limits<int>::min(), std::numeric_limits<int>::min()};

    [[nodiscard]] static Box of(const Extent& extent) { return {{0, 0, 0}, {extent[0], extent[1], extent[2]}}; }

    bool operator==(const Box&) const = default;
    [[nodiscard]] bool empty() const { return upper[0] <= lower[0] || upper[1] <= lower[1] || upper[2] <= lower[2]; }
    [[nodiscard]] std::size_t voxelCount() const {
        return empty() ? 0
                       : static_cast<std::size_t>(upper[0] - lower[0]) * (upper[1] - lower[1]) * (upper[2] - lower[2]);
    }
    [[nodiscard]] Extent extent() const { return {upper[0] - lower[0], upper[1] - lower[1], upper[2] - lower[2]}; }

    void include(const Index3& voxel) {
        for (std::size_t axis = 0; axis < 3; ++axis) {
            lower[axis] = std::min(lower[axis], voxel[axis]);
            upper[axis] = std::max(upper[axis], voxel[axis] + 1);
        }
    }

    [[nodiscard]] bool contains(const Index3& voxel) const {
        return voxel[0] >= lower[0] && voxel[0] < upper[0] && voxel[1] >= lower[1] && voxel[1] < upper[1] &&
               voxel[2] >= lower[2] && voxel[2] < upper[2];
    }
    /// Calls `visit(voxel)` in raster order.
    template <class Visit>
    void forEach(const Visit& visit) const {
        for (int z = lower[2]; z < upper[2]; ++z) {
            for (int y = lower[1]; y < upper[1]; ++y) {
                for (int x = lower[0]; x < upper[0]; ++x) {
                    visit(Index3{x, y, z});
                }
            }
        }
    }
    [[nodiscard]] Box shifted(const Index3& by) const { return {lower + by, upper + by}; }
    [[nodiscard]] Box grown(int margin) const;
    [[nodiscard]] Box intersection(const Box& other) const;
};

} // namespace tarn
