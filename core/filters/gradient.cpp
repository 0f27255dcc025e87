#include "core/filters/gradient.hpp"

#include "core/filters/gaussian.hpp"
#include "core/volume/face_neighbours.hpp"
#include "core/volume/parallel.hpp"

#include <bit>

namespace tarn {
namespace {

constexpr unsigned kBitsBelowAStep = 15;

/// The upper bits of a non-negative float rise with its value.
std::uint16_t stepOf(float gradient) {
    return static_cast<std::uint16_t>(std::bit_cast<std::uint32_t>(gradient) >> kBitsBelowAStep);
}

/// `encode` is given NaN where the image has it.
template <class T, class Encode>
Volume gradientAs(const Volume& blurred, const Encode& encode) {
    const Grid& grid = blurred.grid();
    const auto voxels = blurred.voxels<float>();
    const Vec3 scales =
        Vec3(1 / grid.spacing[0], 1 / grid.spacing[1], 1 / grid.spacing[2]) * (grid.finestSpacing() / 2);
    const FaceNeighbours neighbours(grid.extent);
    Volume result(grid, voxelTypeOf<T>());
    const std::span<T> lengths = result.writableVoxels<T>();
    parallelRanges(voxels.size(), std::size_t{1} << 19U, [&](std::size_t begin, std::size_t end) {
        for (auto voxel = static_cast<Position>(begin); voxel < end; ++voxel) {
            const auto around = neighbours(voxel);
            const auto slope = [&](std::size_t axis) {
                const double difference = voxels[around[2 * axis + 1]] - voxels[around[2 * axis]];
                return std::isnan(difference) ? 0 : difference * scales[axis];
            };
            lengths[voxel] =
                encode(std::isnan(voxels[voxel]) ? NAN : static_cast<float>(length({slope(0), slope(1), slope(2)})));
        }
    });
    return result;
}

} // namespace

Volume gradientMagnitude(const Volume& blurred) {
    return gradientAs<float>(blurred, std::identity());
}

Volume gradientSteps(const Volume& blurred) {
    return gradientAs<std::uint16_t>(blurred,
                                     [](float value) { return std::isnan(value) ? std::uint16_t{0} : stepOf(value); });
}

Volume smoothGradient(const Volume& image, Progress& progress) {
    progress.begin("Gradient");
    return gradientMagnitude(gaussianBlur(image, image.grid().finestSpacing(), progress));
}

float gradientOfStep(double step) {
    return std::bit_cast<float>(static_cast<std::uint32_t>(step) << kBitsBelowAStep);
}

Volume inWholeSteps(Volume&& gradient) {
    const auto values = gradient.writableVoxels<float>();
    parallelRanges(values.size(), std::size_t{1} << 19U, [&](std::size_t begin, std::size_t end) {
        for (float& value : values.subspan(begin, end - begin)) {
            value = std::isfinite(value) ? static_cast<float>(stepOf(value)) : value;
        }
    });
    return std::move(gradient);
}

} // namespace tarn
