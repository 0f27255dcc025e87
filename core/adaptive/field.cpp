#include "core/adaptive/field.hpp"

#include "core/volume/simd.hpp"

namespace tarn::adaptive {
namespace {

/// How the cells along one axis are made from voxels: by a tent, which is wider than a voxel only if the cells are.
struct Filter {
    static constexpr std::size_t kTaps = 4;

    struct Tap {
        /// Of `voxels`, and what that has there.
        int index = 0;
        int voxel = 0;
        /// Those of a cell add up to 1. In double precision, the mean of equal values rounds back to that value.
        double weight = 0;
    };

    /// Those that are read, which are `stride` apart. Under wide cells they are every second, or fewer.
    std::vector<int> voxels;
    int stride = 1;
    std::vector<std::array<Tap, kTaps>> cells;

    Filter(const Field& field, std::size_t axis, const Box& region) : cells(field.side) {
        const double reach = std::max(1.0, 0.75 * field.cellWidth(axis));
        stride = static_cast<int>(std::ceil(2 * reach / kTaps));
        const int last = (region.upper[axis] - 1 - region.lower[axis]) / stride;
        const auto positionOf = [&](int cell) {
            return std::clamp<double>((field.voxelAt(axis, cell) - region.lower[axis]) / stride, 0, last);
        };
        const double radius = reach / stride;
        const auto firstTapOf = [&](int cell) { return std::max(0, static_cast<int>(positionOf(cell) - radius + 1)); };
        const int first = std::min(firstTapOf(0), firstTapOf(field.side - 1));
        int highest = first;
        for (int cell = 0; cell < field.side; ++cell) {
            for (int sample = firstTapOf(cell); Tap & tap : cells[cell]) {
                const double weight = sample <= last ? radius - std::abs(sample - positionOf(cell)) : 0;
                if (weight > 0) {
                    tap = {.index = sample - first, .weight = weight};
                    highest = std::max(highest, sample);
                }
                ++sample;
            }
        }
        for (int sample = first; sample <= highest; ++sample) {
            voxels.push_back(region.lower[axis] + sample * stride);
        }
        for (auto& taps : cells) {
            double total = 0;
            for (const Tap& tap : taps) {
                total += tap.weight;
            }
            for (Tap& tap : taps) {
                tap = {tap.index, voxels[tap.index], tap.weight / total};
            }
        }
    }
};

TARN_VECTORISED void addScaled(double* sums, std::span<const double> values, double weight) {
    TARN_INDEPENDENT_ITERATIONS
    for (std::size_t i = 0; i < values.size(); ++i) {
        sums[i] += weight * values[i];
    }
}

TARN_VECTORISED void addDifferences(std::span<double> sums, const double* values, const double* less) {
    TARN_INDEPENDENT_ITERATIONS
    for (std::size_t i = 0; i < sums.size(); ++i) {
        sums[i] += values[i] - less[i];
    }
}

/// Adds what lies at `filter.voxels[index]` to the cells that it has a part in. Each has as many sums as it has values.
void spread(std::span<const double> values, int index, const Filter& filter, double* sums) {
    for (const auto& taps : filter.cells) {
        for (const Filter::Tap& tap : taps) {
            if (tap.index == index && tap.weight > 0) {
                addScaled(sums, values, tap.weight);
            }
        }
        sums += values.size();
    }
}

/// `filterRowAt(y, z, out)` passes one row of voxels through the filter along x.
template <class FilterRow>
Cube<double> sampleRows(const Field& field, const Box& region, const FilterRow& filterRowAt) {
    const Filter alongY(field, 1, region);
    const Filter alongZ(field, 2, region);
    const std::size_t side = field.side;
    std::vector<double> rows(alongY.voxels.size() * side);
    const auto rowAt = [&](std::size_t y) { return std::span(rows).subspan(y * side, side); };
    std::vector<double> plane(side * side);
    Cube<double> cells(field.side);
    for (int z = 0; z < std::ssize(alongZ.voxels); ++z) {
        for (std::size_t y = 0; y < alongY.voxels.size(); ++y) {
            filterRowAt(alongY.voxels[y], alongZ.voxels[z], rowAt(y));
        }
        std::ranges::fill(plane, 0);
        for (std::size_t y = 0; y < side; ++y) {
            for (const Filter::Tap& tap : alongY.cells[y]) {
                addScaled(&plane[y * side], rowAt(tap.index), tap.weight);
            }
        }
        spread(plane, z, alongZ, &cells[0]);
    }
    return cells;
}

/// The mean of `valueOf(voxel)` under each cell.
template <class T, class ValueOf>
Cube<double> meansOf(std::span<const T> voxels, const Extent& extent, const Field& field, const Box& region,
                     const ValueOf& valueOf) {
    const Filter alongX(field, 0, region);
    const int strideOfY = Filter(field, 1, region).stride;
    return sampleRows(field, region, [&](int y, int z, std::span<double> out) {
        const T* const row = &voxels[extent.offset({0, y, z})];
        // The rows lie too far apart for the processor to foresee the next.
        const T* const ahead = &voxels[extent.offset({0, std::min(y + 2 * strideOfY, extent[1] - 1), z})];
        std::ranges::transform(alongX.cells, out.begin(), [&](const auto& taps) {
            __builtin_prefetch(ahead + taps[0].voxel);
            const auto term = [&](std::size_t i) { return taps[i].weight * valueOf(row[taps[i].voxel]); };
            return (term(0) + term(1)) + (term(2) + term(3));
        });
    });
}

Cube<float> narrowed(const Cube<double>& precise) {
    Cube<float> cells(precise.side());
    std::ranges::transform(precise, cells.begin(), [](double value) { return static_cast<float>(value); });
    return cells;
}

/// A cell without any weight is as dark as the darkest of the others.
Cube<float> quotientsOf(const Cube<double>& sums, const Cube<double>& weights) {
    constexpr float kMissing = std::numeric_limits<float>::infinity();
    Cube<float> cells(sums.side());
    std::ranges::transform(sums, weights, cells.begin(), [](double sum, double weight) {
        return weight > 0 ? static_cast<float>(sum / weight) : kMissing;
    });
    const float darkest = std::ranges::min(cells);
    std::ranges::replace(cells, kMissing, darkest == kMissing ? 0 : darkest);
    return cells;
}

} // namespace

Box Field::cellsCoveredBy(const Box& voxels) const {
    Box cells;
    for (std::size_t axis = 0; axis < 3; ++axis) {
        const double reach = std::max(1.0, cellWidth(axis)) / 2;
        const auto [low, high] =
            std::minmax({cellAt(axis, voxels.lower[axis] - reach), cellAt(axis, voxels.upper[axis] - 1 + reach)});
        cells.lower[axis] = static_cast<int>(std::clamp<double>(std::ceil(low - 1e-9), 0, side));
        cells.upper[axis] = static_cast<int>(std::clamp<double>(std::floor(high + 1e-9) + 1, 0, side));
    }
    return cells;
}

Box Field::voxelsIn(const Box& cells) const {
    Box voxels;
    for (std::size_t axis = 0; axis < 3 && !cells.empty(); ++axis) {
        const auto [low, high] =
            std::minmax({voxelAt(axis, cells.lower[axis] - 0.5), voxelAt(axis, cells.upper[axis] - 0.5)});
        voxels.lower[axis] = static_cast<int>(std::lround(low));
        voxels.upper[axis] = static_cast<int>(std::lround(high)) + 1;
    }
    return voxels;
}

Cube<float> Field::sample(const Volume& image, const Box& region) const {
    return image.visit([&]<class T>(std::span<const T> voxels) {
        // Half the range, so that differences are finite too.
        const auto isUsable = [](T value) {
            return std::is_integral_v<T> ||
                   std::abs(static_cast<double>(value)) <= std::numeric_limits<float>::max() / 2;
        };
        bool areAllUsable = true;
        const Cube<double> sums = meansOf(voxels, image.extent(), *this, region, [&](T value) {
            areAllUsable &= isUsable(value);
            return isUsable(value) ? static_cast<double>(value) : 0;
        });
        return areAllUsable ? narrowed(sums)
                            : quotientsOf(sums, meansOf(voxels, image.extent(), *this, region, isUsable));
    });
}

Cube<float> Field::sample(const LabelMap& labels, const Box& region) const {
    // Row i has each cell's weight of the filter's first i voxels, so a run weighs the difference of two rows.
    const Filter alongX(*this, 0, region);
    std::vector<std::vector<double>> weightsBefore(1, std::vector<double>(side));
    for (int i = 0; i < std::ssize(alongX.voxels); ++i) {
        weightsBefore.push_back(weightsBefore.back());
        spread(std::array{1.0}, i, alongX, weightsBefore.back().data());
    }
    const int lower = alongX.voxels.front();
    const int upper = alongX.voxels.back() + 1;
    const auto weightsUpTo = [&](std::size_t x) {
        return weightsBefore[(x + alongX.stride - 1) / alongX.stride].data();
    };
    return narrowed(sampleRows(*this, region, [&](int y, int z, std::span<double> out) {
        std::ranges::fill(out, 0);
        const std::size_t first = labels.extent().offset({lower, y, z});
        labels.forEachRun(first, first + (upper - lower), [&](const LabelMap::Run& run) {
            addDifferences(out, weightsUpTo(run.end - first), weightsUpTo(run.begin - first));
        });
    }));
}

CellMask Field::coveredBy(std::span<const Box> voxels) const {
    CellMask mask(side);
    for (const Box& box : voxels) {
        cellsCoveredBy(box).forEach([&](const Index3& cell) { mask[cell] = 1; });
    }
    return mask;
}

Box boundsOf(std::span<const Box> boxes) {
    Box bounds;
    for (const Box& box : boxes) {
        if (!box.empty()) {
            bounds.include(box.lower);
            bounds.include(box.upper - Index3{1, 1, 1});
        }
    }
    return bounds;
}

Vec3 middleOf(const Box& box) {
    return (centreOf(box.lower + box.upper) - Vec3(1, 1, 1)) * 0.5;
}

Vec3 millimetresOf(const Box& box, const Grid& grid) {
    return scaled(centreOf(box.upper - box.lower), grid.spacing);
}

double longestSideOf(const Box& box, const Grid& grid) {
    double longest = grid.finestSpacing();
    for (std::size_t axis = 0; axis < 3; ++axis) {
        longest = std::max(longest, box.extent()[axis] > 1 ? millimetresOf(box, grid)[axis] : 0);
    }
    return longest;
}

Vec3 inVoxels(const Vec3& millimetres, const Grid& grid) {
    return {millimetres[0] / grid.spacing[0], millimetres[1] / grid.spacing[1], millimetres[2] / grid.spacing[2]};
}

Field fieldAround(const Box& object, double margin, int side, const Grid& grid) {
    constexpr double kFlattest = 0.6;
    constexpr double kFewestVoxels = 6;
    const double least = std::max(kFlattest * longestSideOf(object, grid), kFewestVoxels * grid.finestSpacing());
    Vec3 sides = millimetresOf(object, grid);
    for (double& length : sides.values) {
        length = std::max(length, least);
    }
    return {middleOf(object), inVoxels(sides * (margin / 2), grid), side};
}

Between::Between(double cell, int side)
    : lower(static_cast<int>(std::clamp<double>(cell, 0, side - 1))), upper(std::min(lower + 1, side - 1)),
      share(static_cast<float>(std::clamp(cell - lower, 0.0, 1.0))) {}

void interpolateRow(const Cube<float>& values, const Between& y, const Between& z, std::span<float> row) {
    const std::array around{&values[{0, y.lower, z.lower}], &values[{0, y.upper, z.lower}],
                            &values[{0, y.lower, z.upper}], &values[{0, y.upper, z.upper}]};
    for (std::size_t x = 0; x < row.size(); ++x) {
        row[x] = z(y(around[0][x], around[1][x]), y(around[2][x], around[3][x]));
    }
}

} // namespace tarn::adaptive
