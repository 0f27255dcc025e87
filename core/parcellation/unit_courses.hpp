#pragma once

#include "core/volume/face_neighbours.hpp"
#include "core/volume/label_map.hpp"
#include "core/volume/volume.hpp"

namespace tarn {

/// The time courses of a series' nodes with mean 0 and length 1, so that the product of two is Pearson's r. A constant
/// one is all 0. They are worked out as they are read.
class UnitCourses {
public:
    /// `nodes` are as numberVoxels() gives them, and finite in every frame.
    UnitCourses(Volume series, const Volume& nodes);

    [[nodiscard]] std::size_t count() const { return voxels_.size(); }
    [[nodiscard]] std::size_t frames() const { return series_.frameCount(); }

    /// Fills a row of `width` values for each node, from frame `first` on. Row 0 is left alone, as are the ends of rows
    /// past the last frame.
    void read(std::size_t first, std::size_t width, std::span<double> rows) const;

private:
    Volume series_;
    std::vector<Position> voxels_;
    std::vector<double> means_;
    std::vector<double> scales_;
};

} // namespace tarn
