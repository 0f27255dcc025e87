#include "core/parcellation/unit_courses.hpp"

#include "core/volume/parallel.hpp"

namespace tarn {
namespace {

/// Calls `visit(node from 0, frame, value)`. A few nodes go together, since they share each frame's cache lines.
template <class Visit>
void forEachValue(const Volume& series, std::span<const Position> voxels, std::size_t first, std::size_t end,
                  const Visit& visit) {
    series.visit([&, size = series.extent().voxelCount()](auto values) {
        parallelRanges(voxels.size(), 256, [&](std::size_t from, std::size_t to) {
            for (std::size_t frame = first; frame < end; ++frame) {
                for (std::size_t node = from; node < to; ++node) {
                    visit(node, frame, static_cast<double>(values[frame * size + voxels[node]]));
                }
            }
        });
    });
}

} // namespace

UnitCourses::UnitCourses(Volume series, const Volume& nodes) : series_(std::move(series)) {
    for (Position voxel = 0; const Label node : nodes.voxels<Label>()) {
        if (node != 0) {
            voxels_.push_back(voxel);
        }
        ++voxel;
    }
    means_.resize(count());
    scales_.resize(count());
    // Welford's update, which leaves exactly 0 for a constant course.
    forEachValue(series_, voxels_, 0, frames(), [this](std::size_t node, std::size_t frame, double value) {
        const double step = value - means_[node];
        means_[node] += step / static_cast<double>(frame + 1);
        scales_[node] += step * (value - means_[node]);
    });
    std::ranges::for_each(scales_, [](double& squares) { squares = squares > 0 ? 1 / std::sqrt(squares) : 0; });
}

void UnitCourses::read(std::size_t first, std::size_t width, std::span<double> rows) const {
    forEachValue(series_, voxels_, first, std::min(first + width, frames()),
                 [&](std::size_t node, std::size_t frame, double value) {
                     rows[(node + 1) * width + frame - first] = (value - means_[node]) * scales_[node];
                 });
}

} // namespace tarn
