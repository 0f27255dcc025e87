#include "core/io/array_layout.hpp"

#include "core/volume/error.hpp"

namespace tarn {

Scan scanForArray(std::vector<std::uint64_t> shape, VoxelType type, std::string format) {
    while (shape.size() > 4 && shape.front() == 1) {
        shape.erase(shape.begin());
    }
    if (shape.empty() || shape.size() > 4) {
        throw Error("it has " + std::to_string(shape.size()) + " dimensions, and 1 to 4 can be used");
    }
    const bool planar = shape.size() <= 2;
    shape.insert(shape.begin(), 4 - shape.size(), 1);
    if (shape[0] == 0) {
        throw Error("it holds no voxels");
    }
    const auto length = [&](std::size_t i) {
        return static_cast<std::int64_t>(std::min<std::uint64_t>(shape[i], INT64_MAX));
    };
    return {Volume({.extent = {length(3), length(2), length(1)}, .assumed = true}, type, shape[0]),
            {.format = std::move(format), .planar = planar}};
}

std::optional<VoxelType> voxelTypeOfKind(char kind, std::size_t bytes) {
    for (int i = 0; i < kVoxelTypeCount; ++i) {
        if (const auto type = static_cast<VoxelType>(i); nameOf(type).front() == kind && bytesPerVoxel(type) == bytes) {
            return type;
        }
    }
    return std::nullopt;
}

} // namespace tarn
