#include "core/volume/resample.hpp"

#include "core/volume/error.hpp"
#include "core/volume/parallel.hpp"

namespace tarn {

Volume resample(const Volume& volume, const Grid& target, Interpolation interpolation, Progress& progress) {
    progress.begin("Resample");
    Volume result(target, volume.type(), volume.frameCount());
    const Extent& extent = volume.extent();
    const auto toSource = [&](const Index3& voxel) { return volume.grid().toVoxel(target.toPatient(centreOf(voxel))); };
    const Vec3 step = toSource({1, 0, 0}) - toSource({0, 0, 0});
    const std::size_t rows = target.extent.rowCount();
    std::atomic<bool> overlap = false;
    std::atomic<std::size_t> done = 0;

    volume.visit([&]<class T>(std::span<const T> frames) {
        parallelFor(rows * volume.frameCount(), [&](std::size_t row) {
            const auto source = frames.subspan(row / rows * extent.voxelCount(), extent.voxelCount());
            const auto out = result.writableVoxels<T>().subspan(row * target.extent[0], target.extent[0]);
            const Vec3 start = toSource(target.extent.index(row % rows * out.size()));
            bool inside = false;
            for (std::size_t x = 0; x < out.size(); ++x) {
                const Vec3 position = start + step * static_cast<double>(x);
                if (const Index3 nearest = nearestVoxel(position); extent.contains(nearest)) {
                    inside = true;
                    out[x] = interpolation == Interpolation::Nearest
                                 ? source[extent.offset(nearest)]
                                 : toVoxelValue<T>(sampleLinear(source, extent, position));
                }
            }
            if (inside) {
                overlap = true;
            }
            progress.report(++done, rows * volume.frameCount());
        });
    });
    if (!overlap) {
        throw Error("it lies wholly outside the image it should be placed on");
    }
    return result;
}

} // namespace tarn
