#include "core/volume/grid.hpp"

#include "core/volume/error.hpp"
#include "core/volume/text.hpp"

namespace tarn {
namespace {

double determinant(const std::array<Vec3, 3>& columns) {
    return dot(columns[0], cross(columns[1], columns[2]));
}

std::string spacingText(const Vec3& spacing) {
    return roundedText(spacing[0]) + " × " + roundedText(spacing[1]) + " × " + roundedText(spacing[2]) + " mm";
}

} // namespace

Grid Grid::fromSteps(const Extent& extent, const std::array<Vec3, 3>& steps, const Vec3& origin) {
    Grid grid{.extent = extent, .origin = origin};
    for (std::size_t axis = 0; axis < 3; ++axis) {
        grid.spacing[axis] = length(steps[axis]);
        grid.axes[axis] = normalised(steps[axis]);
    }
    const double volume = std::abs(determinant(grid.axes));
    if (!std::isfinite(volume) || volume < 1e-3 || !std::isfinite(length(origin))) {
        throw Error("its voxel size, axes or origin are zero, parallel or not numbers");
    }
    return grid;
}

Grid Grid::part(const Box& box) const {
    Grid grid = *this;
    grid.extent = box.extent();
    grid.origin = toPatient(centreOf(box.lower));
    return grid;
}

Vec3 Grid::toPatient(const Vec3& voxel) const {
    return origin + step(0) * voxel[0] + step(1) * voxel[1] + step(2) * voxel[2];
}

Vec3 Grid::toVoxel(const Vec3& patient) const {
    Vec3 voxel;
    for (std::size_t axis = 0; axis < 3; ++axis) {
        const Vec3 normal = cross(axes[(axis + 1) % 3], axes[(axis + 2) % 3]);
        voxel[axis] = dot(patient - origin, normal) / dot(step(axis), normal);
    }
    return voxel;
}

double Grid::finestSpacing() const {
    double finest = std::max({spacing[0], spacing[1], spacing[2]});
    for (std::size_t axis = 0; axis < 3; ++axis) {
        finest = extent[axis] > 1 ? std::min(finest, spacing[axis]) : finest;
    }
    return finest;
}

double Grid::voxelMillilitres() const {
    return std::abs(determinant({step(0), step(1), step(2)})) / 1000;
}

bool Grid::isRightHanded() const {
    return determinant(axes) > 0;
}

bool Grid::isOrthogonal() const {
    return std::max({std::abs(dot(axes[0], axes[1])), std::abs(dot(axes[1], axes[2])),
                     std::abs(dot(axes[0], axes[2]))}) < 1e-4;
}

std::optional<std::string> gridDifference(const Grid& grid, const Grid& reference) {
    if (grid.extent != reference.extent) {
        return grid.extent.text() + " voxels instead of " + reference.extent.text();
    }
    if (grid.assumed || reference.assumed) {
        return std::nullopt;
    }
    constexpr double kToleranceInVoxels = 0.05;
    for (std::size_t axis = 0; axis < 3; ++axis) {
        const double tolerance = kToleranceInVoxels * reference.spacing[axis];
        const int steps = grid.extent[axis] - 1;
        if (std::abs(grid.spacing[axis] - reference.spacing[axis]) * steps > tolerance) {
            return "voxels of " + spacingText(grid.spacing) + " instead of " + spacingText(reference.spacing);
        }
        if (length(grid.step(axis) - reference.step(axis)) * steps > tolerance) {
            return "its axes point in other directions";
        }
    }
    if (length(reference.toVoxel(grid.origin)) > kToleranceInVoxels) {
        return "it is shifted by " + roundedText(length(grid.origin - reference.origin)) + " mm";
    }
    return std::nullopt;
}

Index3 nearestVoxel(const Vec3& position) {
    constexpr double kLimit = std::numeric_limits<int>::max() - 1;
    const auto nearest = [&](std::size_t axis) {
        return static_cast<int>(std::floor(std::clamp(position[axis], -kLimit, kLimit) + 0.5));
    };
    return {nearest(0), nearest(1), nearest(2)};
}

} // namespace tarn
