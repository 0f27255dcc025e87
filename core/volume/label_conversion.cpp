#include "core/volume/label_conversion.hpp"

#include "core/volume/error.hpp"
#include "core/volume/parallel.hpp"
#include "core/volume/text.hpp"

#include <numeric>

namespace tarn {
namespace {

template <class T>
bool isLabel(T value) {
    if constexpr (std::is_floating_point_v<T>) {
        return std::isnan(value) || (value >= 0 && value < 0x1p32 && value == std::floor(value));
    } else {
        return std::in_range<Label>(value);
    }
}

void requireOneFrame(const Volume& volume) {
    if (volume.frameCount() > 1) {
        throw Error("it has " + std::to_string(volume.frameCount()) +
                    " frames or layers, and only one can be used here");
    }
}

[[noreturn]] void refuseAsLabels(const Volume& volume) {
    const std::size_t offset = volume.visit([](auto voxels) {
        return std::find_if(voxels.begin(), voxels.end(), [](auto value) { return !isLabel(value); }) - voxels.begin();
    });
    throw Error("it is not a label volume: voxel " + indexText(volume.extent().index(offset)) + " holds " +
                roundedText(volume.valueAt(offset)) + ", and labels are whole numbers from 0 to " +
                countText(std::numeric_limits<Label>::max()));
}

void copyLabels(const Volume& volume, std::size_t first, std::span<Label> labels) {
    requireOneFrame(volume);
    volume.visit([&](auto voxels) {
        const auto values = voxels.subspan(first, labels.size());
        if (!std::all_of(values.begin(), values.end(), [](auto value) { return isLabel(value); })) {
            refuseAsLabels(volume);
        }
        std::transform(values.begin(), values.end(), labels.begin(),
                       [](auto value) { return isFinite(value) ? static_cast<Label>(value) : 0; });
    });
}

} // namespace

LabelMap toLabelMap(const Volume& volume) {
    return LabelMap::generate(volume.extent(),
                              [&](std::size_t first, std::span<Label> labels) { copyLabels(volume, first, labels); });
}

Volume widenedLabels(const Volume& volume) {
    Volume result(volume.grid(), voxelTypeOf<Label>());
    const std::span<Label> labels = result.writableVoxels<Label>();
    parallelRanges(labels.size(), LabelMap::kChunkVoxels, [&](std::size_t begin, std::size_t end) {
        copyLabels(volume, begin, labels.subspan(begin, end - begin));
    });
    return result;
}

LabelMap toMask(const Volume& volume) {
    requireOneFrame(volume);
    return LabelMap::generate(volume.extent(), [&](std::size_t first, std::span<Label> labels) {
        volume.visit([&](auto voxels) {
            std::transform(&voxels[first], &voxels[first] + labels.size(), labels.begin(),
                           [](auto value) { return value != 0 && !std::isnan(value) ? 1 : 0; });
        });
    });
}

Volume toVolume(const LabelMap& labels, const Grid& grid) {
    const auto counts = labels.voxelCounts();
    Volume volume(grid, smallestTypeFor(counts.empty() ? 0 : counts.rbegin()->first));
    visitType(volume.type(), [&]<class T>(T) {
        const std::span<T> voxels = volume.writableVoxels<T>();
        parallelRanges(voxels.size(), LabelMap::kChunkVoxels, [&](std::size_t begin, std::size_t end) {
            labels.forEachRun(begin, end, [&](const LabelMap::Run& run) {
                std::fill_n(&voxels[run.begin], run.end - run.begin, static_cast<T>(run.label));
            });
        });
    });
    return volume;
}

Volume narrowed(const Volume& labels) {
    if (labels.type() != voxelTypeOf<Label>()) {
        return labels;
    }
    const auto wide = labels.voxels<Label>();
    const VoxelType type = smallestTypeFor(std::reduce(wide.begin(), wide.end(), Label{0}, std::bit_or()));
    if (type == labels.type()) {
        return labels;
    }
    Volume result(labels.grid(), type);
    visitType(type, [&]<class T>(T) {
        std::transform(wide.begin(), wide.end(), result.writableVoxels<T>().begin(),
                       [](Label label) { return static_cast<T>(label); });
    });
    return result;
}

VoxelType smallestTypeFor(Label largest) {
    if (std::in_range<std::uint8_t>(largest)) {
        return VoxelType::UInt8;
    }
    return std::in_range<std::uint16_t>(largest) ? VoxelType::UInt16 : VoxelType::UInt32;
}

} // namespace tarn
