#include "core/operators/relief.hpp"

#include "core/volume/parallel.hpp"
#include "core/volume/resample.hpp"

namespace tarn {

ReliefScale ReliefScale::of(const Volume& image, Polarity polarity) {
    const bool whole = image.visit([]<class T>(std::span<const T> voxels) {
        if constexpr (std::is_floating_point_v<T>) {
            return std::ranges::all_of(voxels, [](T value) { return !isFinite(value) || value == std::floor(value); });
        } else {
            return true;
        }
    });
    return {summariseIntensities(image).range, whole, polarity};
}

void ReliefScale::include(const ReliefScale& other) {
    range = {std::min(range.low, other.range.low), std::max(range.high, other.range.high)};
    whole = whole && other.whole;
}

template <class Cost>
Relief<Cost>::Relief(const Volume& image, const ReliefScale& scale, MemoryMeter& meter)
    : image_(image), scale_(scale), heights_(image.extent().voxelCount(), &meter) {
    image.visit([&](auto voxels) {
        parallelRanges(voxels.size(), LabelMap::kChunkVoxels, [&](std::size_t begin, std::size_t end) {
            std::transform(&voxels[begin], &voxels[begin] + (end - begin), &heights_[begin], [this](auto value) {
                return isFinite(value) ? heightOf(static_cast<double>(value)) : kInfinite<Cost>;
            });
        });
    });
}

template <class Cost>
std::size_t Relief<Cost>::span() const {
    return std::is_integral_v<Cost> ? static_cast<std::size_t>(scale_.range.width()) + 2 : 0;
}

template <class Cost>
Cost Relief<Cost>::heightOf(double value) const {
    const bool upright = scale_.polarity == Polarity::Basins;
    if constexpr (std::is_integral_v<Cost>) {
        return static_cast<Cost>(1 + (upright ? value - scale_.range.low : scale_.range.high - value));
    } else {
        return upright ? value : -value;
    }
}

template <class Cost>
double Relief<Cost>::valueOf(Cost height) const {
    const bool upright = scale_.polarity == Polarity::Basins;
    if constexpr (std::is_integral_v<Cost>) {
        return upright ? scale_.range.low + (height - 1) : scale_.range.high - (height - 1);
    } else {
        return upright ? height : -height;
    }
}

template <class Cost>
Cost Relief<Cost>::floor() const {
    return std::is_integral_v<Cost> ? Cost{0} : std::numeric_limits<Cost>::lowest();
}

template <class Cost>
Cost Relief<Cost>::justAbove(Cost height) {
    if constexpr (std::is_integral_v<Cost>) {
        return static_cast<Cost>(height + 1);
    } else {
        return std::nextafter(height, kInfinite<Cost>);
    }
}

template <class Cost>
void Relief<Cost>::restrictTo(const LabelMap& domain) {
    std::size_t end = 0;
    domain.forEachRun([&](const LabelMap::Run& run) {
        std::fill(&heights_[std::exchange(end, run.end)], &heights_[run.begin], kInfinite<Cost>);
    });
    std::fill(heights_.begin() + end, heights_.end(), kInfinite<Cost>);
}

template <class Cost>
Volume Relief<Cost>::toVolume(std::span<const Cost> costs, VoxelType type) const {
    Volume result(image_.grid(), type);
    visitType(type, [&]<class T>(T) {
        const std::span<T> voxels = result.writableVoxels<T>();
        parallelRanges(voxels.size(), LabelMap::kChunkVoxels, [&](std::size_t begin, std::size_t end) {
            for (std::size_t i = begin; i < end; ++i) {
                voxels[i] = toVoxelValue<T>(costs[i] == kInfinite<Cost> ? image_.valueAt(i) : valueOf(costs[i]));
            }
        });
    });
    return result;
}

template class Relief<std::uint16_t>;
template class Relief<double>;

} // namespace tarn
