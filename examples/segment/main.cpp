// Segments a bright ball from one IN and one OUT marker, and prints its volume.

#include "core/ift/marker_segmentation.hpp"

#include <iostream>

int main() try {
    using namespace tarn;

    const Grid grid{.extent = {64, 64, 32}, .spacing = {1, 1, 2}};
    Volume image(grid, VoxelType::Int16);
    Box::of(grid.extent).forEach([&](const Index3& voxel) {
        const bool inBall = length(grid.toPatient(centreOf(voxel)) - Vec3(32, 32, 32)) < 20;
        image.writableVoxels<std::int16_t>()[grid.extent.offset(voxel)] = inBall ? 100 : 0;
    });

    constexpr Label kIn = 1;
    constexpr Label kOut = 2;
    const LabelMap markers = LabelMap::fromBox(grid.extent, {{30, 30, 16}, {34, 34, 17}}, kIn)
                                 .under(LabelMap::fromBox(grid.extent, {{0, 0, 16}, {4, 64, 17}}, kOut));

    Progress progress; // Another thread could watch it, or cancel the run.
    const Segmentation result = segmentFromMarkers(image, markers, {.background = kOut}, progress);
    std::cout << static_cast<double>(result.labels.labelledVoxels()) * grid.voxelMillilitres() << " mL\n";
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
