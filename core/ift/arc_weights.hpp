#pragma once

#include "core/volume/face_neighbours.hpp"
#include "core/volume/label_map.hpp"
#include "core/volume/volume.hpp"

namespace tarn {

/// An arc weight or a watershed path cost, which is also the number of its bucket.
using Level = std::uint16_t;

/// The watershed's arc weights, |f(p) - f(q)|, read from the image in place whatever its voxel type.
///
/// Whole numbers that span at most 65,535 give exact weights. Otherwise a difference is rounded to 11 significant
/// bits. Only the order of the weights matters to a watershed, and a logarithmic scale keeps that order at every
/// magnitude, so no outlier can flatten the rest of the image.
class ArcWeights {
public:
    /// Only the voxels labelled in `domain` are looked at. All of them are finite.
    /// With `bySpacing`, a difference is divided by the length of its step, in units of the finest spacing.
    ArcWeights(Volume image, const LabelMap& domain, bool bySpacing);

    using Weigh = std::function<void(std::span<const Position> from, std::span<const Position> to, std::span<Level>)>;
    /// Other weights on the image's grid, for another method that takes the largest arc of a path as its cost.
    ArcWeights(Volume image, Level largest, Weigh weigh)
        : image_(std::move(image)), largest_(largest), other_(std::move(weigh)) {}

    /// Weighs many arcs at once, so that their cache misses overlap and the voxel type is looked up once.
    void weigh(std::span<const Position> from, std::span<const Position> to, std::span<Level> weights) const;

    [[nodiscard]] const Volume& image() const { return image_; }
    [[nodiscard]] bool isExact() const { return exact_; }
    /// No weight is larger.
    [[nodiscard]] Level largest() const { return largest_; }
    /// The difference, in the image's units, that a level stands for.
    [[nodiscard]] double difference(Level level) const;

private:
    [[nodiscard]] Level quantise(double difference) const;

    Volume image_;
    Vec3 scales_{1, 1, 1};
    bool exact_ = true;
    Level largest_ = 0;
    std::int64_t codeOfLevelZero_ = 0;
    Weigh other_;
};

} // namespace tarn
