#pragma once

#include "core/operators/operator_context.hpp"
#include "core/volume/label_map.hpp"
#include "core/volume/slice.hpp"
#include "core/volume/volume.hpp"

namespace tarn {

/// The multiscale skeleton of the labelled voxels on one slice (Falcão, Costa and da Cunha 2002).
///
/// Where the influence zones of two points of a contour meet, a voxel's scale is the shorter way between those points,
/// in percent of the contour's length. Between two contours, as around a hole, it is the largest there is.
class MultiscaleSkeleton {
public:
    static constexpr double kLargestScale = 50;
    static constexpr double kDefaultScale = 5;

    /// Throws Error if the volume has no such slice.
    MultiscaleSkeleton(const LabelMap& shape, const Grid& grid, const Slice& slice, const OperatorContext& context);

    /// Label 1, on the whole grid, wherever the scale is at least `percent`. A larger scale has fewer branches.
    [[nodiscard]] LabelMap at(double percent) const;

private:
    struct Point {
        std::size_t offset;
        double scale;
    };

    Extent whole_;
    std::vector<Point> points_;
};

} // namespace tarn
