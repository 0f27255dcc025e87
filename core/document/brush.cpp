#include "core/document/brush.hpp"

#include "core/volume/oblique_slice.hpp"

namespace tarn {
namespace {

/// From `point` to the line from the origin to `end`.
double distanceToSegment(const Vec3& point, const Vec3& end) {
    const double along = dot(end, end) > 0 ? std::clamp(dot(point, end) / dot(end, end), 0.0, 1.0) : 0;
    return length(point - end * along);
}

/// Whether the line from the origin to `end` enters the voxel centred on `centre`.
bool crossesVoxel(const Vec3& centre, const Vec3& end) {
    double enter = 0;
    double leave = 1;
    for (std::size_t axis = 0; axis < 3; ++axis) {
        if (end[axis] != 0) {
            const double a = (centre[axis] - 0.5) / end[axis];
            const double b = (centre[axis] + 0.5) / end[axis];
            enter = std::max(enter, std::min(a, b));
            leave = std::min(leave, std::max(a, b));
        } else if (std::abs(centre[axis]) > 0.5) {
            return false;
        }
    }
    return enter <= leave;
}

} // namespace

LabelMap sweptVoxels(const Grid& grid, const BrushSweep& sweep) {
    Vec3 from = sweep.from;
    Vec3 to = sweep.to;
    Vec3 normal;
    if (sweep.obliqueNormal) {
        normal = *sweep.obliqueNormal;
    } else {
        normal[sweep.normal] = 1;
        from[sweep.normal] = to[sweep.normal] = nearestVoxel(from)[sweep.normal];
    }
    const ObliqueSlice slice(grid.spacing, to, normal);
    Vec3 reach;
    for (std::size_t axis = 0; axis < 3; ++axis) {
        const double overhang = sweep.obliqueNormal ? length(grid.spacing) / 2 : 0; // Of a voxel that is only just cut.
        reach[axis] =
            normal[axis] == 1 && !sweep.ball ? 0 : (sweep.radiusMillimetres + overhang) / grid.spacing[axis] + 1;
    }
    Box box;
    for (const Vec3& corner : {from - reach, from + reach, to - reach, to + reach}) {
        box.include(nearestVoxel(corner));
    }
    box = box.intersection(Box::of(grid.extent));

    // The slack keeps rounding from deciding a voxel that lies exactly on the rim.
    const double radius = sweep.radiusMillimetres * (1 + 1e-9);
    std::vector<LabelMap::Run> runs;
    box.forEach([&](const Index3& voxel) {
        if (!sweep.ball && !slice.cuts(voxel)) {
            return;
        }
        const Vec3 centre = centreOf(voxel) - from;
        const Vec3 lift = normal * (sweep.ball ? 0 : slice.heightOf(centreOf(voxel)));
        if (distanceToSegment(scaled(centre, grid.spacing) - lift, scaled(to - from, grid.spacing)) <= radius ||
            crossesVoxel(centre, to - from)) {
            const std::size_t offset = grid.extent.offset(voxel);
            if (runs.empty() || runs.back().end != offset) {
                runs.push_back({offset, offset, 1});
            }
            ++runs.back().end;
        }
    });
    return LabelMap::fromRuns(grid.extent, runs);
}

} // namespace tarn
