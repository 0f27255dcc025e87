#include "core/components/foreground.hpp"
#include "core/components/neighbours.hpp"
#include "core/volume/disjoint_sets.hpp"

namespace tarn {
namespace {

/// Gives each voxel a provisional label, and returns the classes of labels that turned out to touch.
///
/// As in Di Stefano and Bulgarelli's algorithm, classes merge during this pass. They rewrite the whole class array
/// at each merge, which is quadratic on a noisy volume, so this uses union-find.
template <class T>
std::vector<Label> firstPass(std::span<const T> keys, const Extent& extent, Connectivity connectivity,
                             std::span<Label> labels, Progress& progress) {
    const auto neighbours = earlierNeighbours(extent, connectivity);
    std::vector<Label> classes{0};
    for (std::size_t row = 0; row < extent.rowCount(); ++row) {
        progress.report(row, extent.rowCount());
        const int y = static_cast<int>(row % extent[1]);
        const int z = static_cast<int>(row / extent[1]);
        for (int x = 0; x < extent[0]; ++x) {
            const std::size_t voxel = row * extent[0] + x;
            if (keys[voxel] == 0) {
                continue;
            }
            Label label = 0;
            for (const auto& [step, distance] : neighbours) {
                if (extent.contains({x + step[0], y + step[1], z + step[2]}) && keys[voxel - distance] == keys[voxel]) {
                    label = label == 0 ? labels[voxel - distance] : label;
                    DisjointSets(classes).join(label, labels[voxel - distance]);
                }
            }
            labels[voxel] = label != 0 ? label : classes.emplace_back(static_cast<Label>(classes.size()));
        }
    }
    return classes;
}

} // namespace

Components labelComponentsInTwoPasses(const Volume& image, const ComponentOptions& options, Progress& progress) {
    progress.begin("First pass");
    const Volume keys = comparableKeys(image, options);
    Volume result(image.grid(), voxelTypeOf<Label>());
    const std::span<Label> labels = result.writableVoxels<Label>();
    auto classes = keys.visit(
        [&](auto voxels) { return firstPass(voxels, image.extent(), options.connectivity, labels, progress); });
    progress.begin("Second pass");
    const std::size_t count = DisjointSets(classes).numberFromOne();
    for (Label& label : labels) {
        label = classes[label];
    }
    progress.end();
    return {result, count, classes.capacity() * sizeof(Label) + keys.bytesBeyond(image)};
}

} // namespace tarn
