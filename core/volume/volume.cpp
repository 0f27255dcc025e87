#include "core/volume/volume.hpp"

#include "core/volume/error.hpp"

namespace tarn {

Volume::Volume(const Grid& grid, VoxelType type, std::size_t frameCount)
    : grid_(grid), type_(type), frameCount_(frameCount) {
    const std::size_t frameBytes =
        Box::of(grid.extent).extent().voxelCount() * bytesPerVoxel(type); // Checks the limit.
    const double totalBytes = static_cast<double>(frameBytes) * static_cast<double>(frameCount);
    if (totalBytes > 16e6) {
        const std::string frames = frameCount > 1 ? " × " + std::to_string(frameCount) : "";
        requireMemory(totalBytes, "a volume of " + grid.extent.text() + frames + " " + std::string(nameOf(type)));
    }
    storage_ = std::make_shared<Buffer<std::byte>>(frameBytes * frameCount);
    bytes_ = *storage_;
}

Volume::Volume(const Grid& grid, VoxelType type, std::span<const std::byte> voxels)
    : grid_(grid), type_(type),
      frameCount_(voxels.size() / bytesPerVoxel(type) / Box::of(grid.extent).extent().voxelCount()),
      bytes_(const_cast<std::byte*>(voxels.data()), voxels.size()) {
    if (frameCount_ == 0 || voxels.size() != frameCount_ * grid.extent.voxelCount() * bytesPerVoxel(type) ||
        reinterpret_cast<std::uintptr_t>(voxels.data()) % bytesPerVoxel(type) != 0) {
        throw Error("the voxels are not whole, aligned frames of " + grid.extent.text());
    }
}

Volume Volume::frame(std::size_t index) const {
    return frames(index, 1);
}

Volume Volume::frames(std::size_t first, std::size_t count) const {
    if (first >= frameCount_ || count > frameCount_ - first) {
        throw Error("it has no frame " + std::to_string(std::max(first, frameCount_)) + "; frames count from 0 to " +
                    std::to_string(frameCount_ - 1));
    }
    const std::size_t frameBytes = bytes_.size() / frameCount_;
    Volume result = *this;
    result.frameCount_ = count;
    result.bytes_ = bytes_.subspan(first * frameBytes, count * frameBytes);
    return result;
}

Volume Volume::placedOn(const Grid& grid) const {
    if (grid.extent != extent()) {
        throw std::logic_error("a volume was placed on a grid of another size");
    }
    Volume result = *this;
    result.grid_ = grid;
    return result;
}

double Volume::valueAt(std::size_t offset) const {
    return visit([offset](auto voxels) { return static_cast<double>(voxels[offset]); });
}

} // namespace tarn
