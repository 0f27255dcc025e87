#include "core/document/further_image.hpp"

#include "core/volume/resample.hpp"

namespace tarn {

void FurtherImage::refreshGuide(const Grid& grid, Progress& progress) {
    guide = guidesMarkers && scan ? std::make_shared<const Volume>(guideOn(grid, volume(), progress)) : nullptr;
}

Volume guideOn(const Grid& grid, const Volume& image, Progress& progress) {
    if (!gridDifference(image.grid(), grid)) {
        return image.placedOn(grid);
    }
    // Resampling gives 0 outside, and the network sees only differences.
    Volume raised(image.grid(), VoxelType::Float32);
    image.visit([&, least = summariseIntensities(image).range.low](auto voxels) {
        std::ranges::transform(voxels, raised.writableVoxels<float>().begin(),
                               [least](auto value) { return static_cast<float>(static_cast<double>(value) - least); });
    });
    return resample(raised, grid, Interpolation::Linear, progress);
}

} // namespace tarn
