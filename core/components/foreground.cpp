#include "core/components/foreground.hpp"

namespace tarn {

Volume comparableKeys(const Volume& image, const ComponentOptions& options) {
    return image.visit([&]<class T>(std::span<const T> voxels) {
        if (options.threshold) {
            Volume mask(image.grid(), VoxelType::UInt8);
            std::transform(voxels.begin(), voxels.end(), mask.writableVoxels<std::uint8_t>().begin(),
                           Threshold<T>(*options.threshold));
            return mask;
        }
        if constexpr (std::is_floating_point_v<T>) {
            Volume keys(image.grid(), image.type());
            std::transform(voxels.begin(), voxels.end(), keys.writableVoxels<T>().begin(),
                           [](T value) { return isForeground(value) ? value : 0; });
            return keys;
        } else {
            return Volume(image);
        }
    });
}

} // namespace tarn
