#pragma once

#include "core/volume/extent.hpp"
#include "core/volume/vec3.hpp"

#include <optional>
#include <string>

namespace tarn {

/// Where a volume's voxels lie in the patient. Coordinates are DICOM's: millimetres towards Left, Posterior, Superior.
struct Grid {
    Extent extent;
    Vec3 spacing{1, 1, 1};
    /// The centre of voxel (0, 0, 0).
    Vec3 origin{};
    /// The unit direction of each index axis. They need not be orthogonal.
    std::array<Vec3, 3> axes{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
    /// The file gave no position or orientation, so this grid fits any other of the same extent.
    bool assumed = false;

    bool operator==(const Grid&) const = default;

    /// From the displacement of one voxel along each axis. Throws Error unless these span a volume.
    [[nodiscard]] static Grid fromSteps(const Extent& extent, const std::array<Vec3, 3>& steps, const Vec3& origin);

    /// The grid of the voxels in `box`.
    [[nodiscard]] Grid part(const Box& box) const;

    [[nodiscard]] Vec3 step(std::size_t axis) const { return axes[axis] * spacing[axis]; }
    [[nodiscard]] Vec3 toPatient(const Vec3& voxel) const;
    [[nodiscard]] Vec3 toVoxel(const Vec3& patient) const;
    /// Of the axes that have more than one voxel.
    [[nodiscard]] double finestSpacing() const;
    [[nodiscard]] double voxelMillilitres() const;
    [[nodiscard]] bool hasVoxelSize() const { return !assumed || spacing != Vec3(1, 1, 1); }
    [[nodiscard]] bool isRightHanded() const;
    [[nodiscard]] bool isOrthogonal() const;
};

/// How `grid` differs from `reference`, in words; nothing if their voxels coincide within the rounding of file headers.
[[nodiscard]] std::optional<std::string> gridDifference(const Grid& grid, const Grid& reference);

[[nodiscard]] inline Vec3 centreOf(const Index3& voxel) {
    return {static_cast<double>(voxel[0]), static_cast<double>(voxel[1]), static_cast<double>(voxel[2])};
}

[[nodiscard]] Index3 nearestVoxel(const Vec3& position);

} // namespace tarn
