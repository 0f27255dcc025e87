#include "core/ift/useful_arcs.hpp"

#include "core/arrays/tiling.hpp"
#include "core/volume/parallel.hpp"
#include "core/volume/simd.hpp"

namespace tarn {
namespace {

/// The weights of the arcs around a box of voxels, for three slices at a time.
class ArcSlices {
public:
    /// With its margin, such a box has slices that stay in the second-level cache.
    static constexpr Index3 kLargestBox{512, 24, 48};

    /// The arcs from the voxels of a row to the previous ones along each axis.
    using Row = std::array<const Level*, 3>;

    ArcSlices(const ArcWeights& weights, const LabelMap& domain, const Box& box, MemoryMeter& meter)
        : weights_(&weights), domain_(&domain), around_(box.grown(1)), width_(around_.upper[0] - around_.lower[0]),
          height_(around_.upper[1] - around_.lower[1]), levels_(kSlices * 3 * height_ * width_, &meter) {}

    /// It takes the place of slice z - 3.
    void weighSlice(int z) {
        const Extent& extent = domain_->extent();
        for (int y = around_.lower[1]; y < around_.upper[1]; ++y) {
            for (std::size_t axis = 0; axis < 3; ++axis) {
                const std::span<Level> row(&levels_[startOf(axis, y, z)], width_);
                std::ranges::fill(row, kNoArc);
                const Index3 first{std::max(around_.lower[0], axis == 0 ? 1 : 0), y, z};
                if (extent.contains(first) && first[axis] > 0) {
                    const int length = std::min(around_.upper[0], extent[0]) - first[0];
                    weighWithinDomain(extent.offset(first), axis, row.subspan(first[0] - around_.lower[0], length));
                }
            }
        }
    }

    /// From the first voxel of the box on. Each may be indexed from -1.
    [[nodiscard]] Row row(int y, int z) const {
        return {&levels_[startOf(0, y, z) + 1], &levels_[startOf(1, y, z) + 1], &levels_[startOf(2, y, z) + 1]};
    }

private:
    static constexpr std::size_t kSlices = 3;
    /// No arc is heavier than this, so a square with a missing arc makes none useless.
    static constexpr Level kNoArc = std::numeric_limits<Level>::max();

    [[nodiscard]] std::size_t startOf(std::size_t axis, int y, int z) const {
        return (((z - around_.lower[2]) % kSlices * 3 + axis) * height_ + (y - around_.lower[1])) * width_;
    }

    void weighWithinDomain(std::size_t first, std::size_t axis, std::span<Level> row) const {
        const std::size_t stride = domain_->extent().stride(axis);
        domain_->forEachRun(first, first + row.size(), [&](const LabelMap::Run& later) {
            domain_->forEachRun(later.begin - stride, later.end - stride, [&](const LabelMap::Run& earlier) {
                const std::size_t begin = earlier.begin + stride;
                weights_->weighRow(static_cast<Position>(begin), axis,
                                   row.subspan(begin - first, earlier.end - earlier.begin));
            });
        });
    }

    const ArcWeights* weights_;
    const LabelMap* domain_;
    Box around_;
    std::size_t width_;
    std::size_t height_;
    Buffer<Level> levels_;
};

/// `rows[z][y]` surround the row in the middle.
TARN_VECTORISED void findUsefulSides(const std::array<std::array<ArcSlices::Row, 3>, 3>& rows,
                                     std::span<std::uint8_t> result) {
    const auto around = rows; // A copy, which the stores below cannot change.
    std::uint8_t* __restrict const sides = result.data();
    const auto length = std::ssize(result);
    TARN_INDEPENDENT_ITERATIONS
    for (std::ptrdiff_t x = 0; x < length; ++x) {
        const auto weight = [&](const Index3& from, std::size_t side) {
            const Index3 later = side % 2 == 0 ? from : from + stepOfSide(side);
            return around[later[2] + 1][later[1] + 1][side / 2][x + later[0]];
        };
        std::uint16_t useful = 0;
#pragma GCC unroll 6
        for (std::size_t side = 0; side < 6; ++side) {
            Level lightestDetour = std::numeric_limits<Level>::max();
#pragma GCC unroll 4
            for (std::size_t turn = 0; turn < 4; ++turn) {
                const std::size_t across = (side / 2 * 2 + 2 + turn) % 6;
                const Level far = std::max(weight(stepOfSide(across), side), weight(stepOfSide(side), across));
                lightestDetour = std::min(lightestDetour, std::max(weight({}, across), far));
            }
            useful |= static_cast<std::uint16_t>(weight({}, side) <= lightestDetour ? 1U << side : 0U);
        }
        sides[x] = static_cast<std::uint8_t>(useful);
    }
}

void markBorderOfRow(const Extent& extent, const Index3& first, std::span<std::uint8_t> sides) {
    const auto isAtBorder = [&](std::size_t axis) { return first[axis] == 0 || first[axis] == extent[axis] - 1; };
    if (isAtBorder(1) || isAtBorder(2)) {
        for (std::uint8_t& voxel : sides) {
            voxel |= UsefulArcs::kMayBeAtBorder;
        }
    }
    if (first[0] == 0) {
        sides.front() |= UsefulArcs::kMayBeAtBorder;
    }
    if (first[0] + std::ssize(sides) == extent[0]) {
        sides.back() |= UsefulArcs::kMayBeAtBorder;
    }
}

} // namespace

UsefulArcs::UsefulArcs(const ArcWeights& weights, const LabelMap& domain, MemoryMeter& meter,
                       const Progress& progress) {
    if (!weights.isSymmetric()) {
        return;
    }
    const Extent& extent = domain.extent();
    sides_ = Buffer<std::uint8_t>(extent.voxelCount(), &meter);
    const Tiling boxes(extent, ArcSlices::kLargestBox);
    parallelFor(boxes.count(), [&](std::size_t number) {
        progress.throwIfCancelled();
        const Box box = boxes.box(number);
        ArcSlices slices(weights, domain, box, meter);
        slices.weighSlice(box.lower[2] - 1);
        slices.weighSlice(box.lower[2]);
        for (int z = box.lower[2]; z < box.upper[2]; ++z) {
            slices.weighSlice(z + 1);
            for (int y = box.lower[1]; y < box.upper[1]; ++y) {
                const auto rowsIn = [&](int slice) {
                    return std::array{slices.row(y - 1, slice), slices.row(y, slice), slices.row(y + 1, slice)};
                };
                const Index3 first{box.lower[0], y, z};
                const std::span<std::uint8_t> row(&sides_[extent.offset(first)], box.upper[0] - box.lower[0]);
                findUsefulSides({rowsIn(z - 1), rowsIn(z), rowsIn(z + 1)}, row);
                markBorderOfRow(extent, first, row);
            }
        }
    });
}

} // namespace tarn
