#include "gpu/break_even.hpp"

#include "core/system/output_file.hpp"
#include "core/system/process.hpp"
#include "gpu/trusted_devices.hpp"

#include <cmath>
#include <fstream>

namespace tarn::gpu {
namespace {

/// Smooth blobs with a ragged surface, as a thresholded scan has.
Volume blobs(const Extent& extent) {
    Volume volume({extent}, VoxelType::UInt8);
    std::vector<float> wave(std::ranges::max(Box::of(extent).upper));
    std::ranges::generate(wave, [place = 0.0F]() mutable { return std::sin(place += 0.11F); });
    std::uint8_t* next = volume.writableVoxels<std::uint8_t>().data();
    std::uint32_t noise = 1;
    Box::of(extent).forEach([&](const Index3& voxel) {
        noise = noise * 1'664'525 + 1'013'904'223;
        *next++ = wave[voxel[0]] + wave[voxel[1]] + wave[voxel[2]] > static_cast<float>(noise) * 0x1p-33F ? 1 : 0;
    });
    return volume;
}

double secondsOfBest(const std::function<void()>& run) {
    double best = INFINITY;
    for (int attempt = 0; attempt < 2; ++attempt) {
        const Stopwatch clock;
        run();
        best = std::min(best, clock.seconds());
    }
    return best;
}

} // namespace

std::size_t DeviceTimes::breakEven() const {
    const double voxels = deviceSeconds < cpuSeconds ? startSeconds / (cpuSeconds - deviceSeconds) : INFINITY;
    return voxels <= Extent::kMaxVoxels ? static_cast<std::size_t>(voxels) : kNever;
}

DeviceTimes measureDevice(const DeviceInfo& device, Progress& progress) {
    const Volume volume = blobs({320, 320, device.isGpu ? 320 : 40});
    requireRoom(device, volume, {}, Algorithm::UnionFind);
    const Stopwatch starting;
    TrustedDevices devices;
    Device& opened = devices.get(device, Algorithm::UnionFind);
    const double start = starting.seconds();
    const auto voxels = static_cast<double>(volume.extent().voxelCount());
    return {start, secondsOfBest([&] {
                       std::ignore = labelOnDevice(opened, volume, {}, Algorithm::UnionFind, progress);
                   }) / voxels,
            secondsOfBest([&] { std::ignore = labelComponents(volume, {}, progress); }) / voxels};
}

std::filesystem::path breakEvenFile() {
    const auto folder = userSettingsFolder();
    return folder.empty() ? folder : folder / "tarn" / "devices.txt";
}

BreakEvens readBreakEvens(const std::filesystem::path& file) {
    BreakEvens sizes;
    std::ifstream lines(file);
    std::size_t voxels = 0;
    for (std::string device; std::getline(lines >> voxels >> std::ws, device);) {
        sizes[device] = voxels;
    }
    return sizes;
}

void writeBreakEvens(const std::filesystem::path& file, const BreakEvens& sizes) {
    std::string text;
    for (const auto& [device, voxels] : sizes) {
        text += std::to_string(voxels) + ' ' + device + '\n';
    }
    std::error_code ignored; // Writing then says why.
    std::filesystem::create_directories(file.parent_path(), ignored);
    writeWhole(file, text);
}

} // namespace tarn::gpu
