#include "gpu/device_labeller.hpp"

#include "core/components/foreground.hpp"
#include "core/volume/text.hpp"

#include <numeric>

namespace tarn::gpu {
namespace {

constexpr std::size_t kVoxelsPerCount = std::size_t{GroupSize} * VoxelsPerThread;

std::size_t groupsFor(std::size_t items, std::size_t perGroup) {
    return (items + perGroup - 1) / perGroup;
}

std::size_t blockCount(const Extent& extent) {
    return groupsFor(extent[0], 2) * groupsFor(extent[1], 2) * groupsFor(extent[2], 2);
}

bool mayUseBlocks(const ComponentOptions& options, Algorithm algorithm) {
    return algorithm == Algorithm::UnionFind && options.connectivity == Connectivity::Corners;
}

bool isBinary(const Volume& keys) {
    return keys.visit([](auto values) {
        const auto first = std::ranges::find_if(values, [](auto value) { return value != 0; });
        return std::all_of(first, values.end(), [&](auto value) { return value == 0 || value == *first; });
    });
}

std::array<std::size_t, kSlotCount> slotBytes(const Volume& image, const ComponentOptions& options,
                                              Algorithm algorithm) {
    const std::size_t voxels = image.extent().voxelCount();
    const std::size_t ofUnionFind =
        mayUseBlocks(options, algorithm) ? blockCount(image.extent()) : groupsFor(voxels, kVoxelsPerCount);
    const std::size_t scratch = algorithm == Algorithm::LabelEquivalence ? voxels : ofUnionFind;
    return {options.threshold ? voxels : image.bytes().size(), voxels * sizeof(Label), scratch * sizeof(Label),
            sizeof(Label)};
}

/// 8 x 8 x 4 for a volume and 16 x 16 for an image. A thin axis leaves its threads to the others.
Index3 tileFor(const Extent& extent) {
    Index3 tile{1, 1, 1};
    while (tile[0] * tile[1] * tile[2] < GroupSize) {
        const auto need = [&](std::size_t axis) { return std::pair(tile[axis] < extent[axis], -tile[axis]); };
        std::size_t best = 0;
        for (std::size_t axis = 1; axis < 3; ++axis) {
            best = need(axis) > need(best) ? axis : best;
        }
        tile[best] *= 2;
    }
    return tile;
}

class KernelRun {
public:
    KernelRun(Device& device, const Volume& keys, Connectivity connectivity, Progress& progress)
        : device_(&device), progress_(&progress), voxels_(keys.extent().voxelCount()) {
        const Extent& extent = keys.extent();
        const Index3 tile = tileFor(extent);
        shape_ = {extent[0],
                  extent[1],
                  extent[2],
                  tile[0],
                  tile[1],
                  tile[2],
                  reachOf(connectivity),
                  static_cast<int>(bytesPerVoxel(keys.type()))};
        tiles_ = groupsFor(extent[0], tile[0]) * groupsFor(extent[1], tile[1]) * groupsFor(extent[2], tile[2]);
    }

    void unionFind() {
        overTiles("mergeWithinTiles");
        overTiles("mergeAcrossTiles");
        overVoxels("compressPaths");
    }

    void blockUnionFind(const Extent& extent) {
        progress_->show("Union-find", "of 2 × 2 × 2 blocks");
        for (const char* const kernel : {"labelEachBlock", "mergeBlocks"}) {
            device_->launch(kernel, groupsFor(blockCount(extent), GroupSize), shape_);
        }
        overVoxels("compressPaths");
    }

    void labelEquivalence() {
        overVoxels("labelEachVoxel");
        overVoxels("resetEquivalences");
        while (changes([this] { overVoxels("findEquivalences"); })) {
            overVoxels("resolveEquivalences");
            overVoxels("applyEquivalences");
        }
    }

    void propagation() {
        overVoxels("labelEachVoxel");
        while (changes([this] { overTiles("propagate"); })) {
        }
    }

    /// Returns the number of components.
    std::size_t number() {
        device_->launch("countRoots", groupsFor(voxels_, kVoxelsPerCount), shape_);
        device_->launch("sumCounts", 1, shape_);
        device_->launch("numberRoots", groupsFor(voxels_, kVoxelsPerCount), shape_);
        overVoxels("spreadNumbers");
        return result();
    }

private:
    void overTiles(const char* kernel) { device_->launch(kernel, tiles_, shape_); }
    void overVoxels(const char* kernel) { device_->launch(kernel, groupsFor(voxels_, GroupSize), shape_); }

    Label result() {
        Label value = 0;
        device_->download(Slot::Result, std::as_writable_bytes(std::span(&value, 1)));
        return value;
    }

    bool changes(const std::function<void()>& pass) {
        progress_->throwIfCancelled();
        progress_->show("Passes", countText(++passes_));
        device_->upload(Slot::Result, std::array<std::byte, sizeof(Label)>{});
        pass();
        return result() != 0;
    }

    Device* device_;
    Progress* progress_;
    Shape shape_{};
    std::size_t voxels_;
    std::size_t tiles_ = 0;
    std::size_t passes_ = 0;
};

} // namespace

void requireRoom(const DeviceInfo& device, const Volume& image, const ComponentOptions& options, Algorithm algorithm) {
    const auto bytes = slotBytes(image, options, algorithm);
    const auto require = [](const std::string& what, std::size_t needed, std::size_t limit) {
        if (needed > limit) {
            throw DeviceMemoryError("it needs " + what + bytesText(static_cast<double>(needed)) + " and the limit is " +
                                    bytesText(static_cast<double>(limit)));
        }
    };
    require("", std::reduce(bytes.begin(), bytes.end()), device.memoryBytes);
    require("a buffer of ", *std::max_element(bytes.begin(), bytes.end()), device.largestBufferBytes);
}

Components labelOnDevice(Device& device, const Volume& image, const ComponentOptions& options, Algorithm algorithm,
                         Progress& progress) {
    progress.begin("Upload");
    Volume labels(image.grid(), voxelTypeOf<Label>());
    const Volume keys = comparableKeys(image, options);
    const auto bytes = slotBytes(image, options, algorithm);
    const auto release = [](Device* used) { used->release(); };
    const std::unique_ptr<Device, decltype(release)> releaser(&device);
    for (std::size_t slot = 0; slot < kSlotCount; ++slot) {
        device.allocate(static_cast<Slot>(slot), bytes[slot]);
    }
    device.upload(Slot::Keys, keys.bytes());

    progress.begin("Kernels");
    KernelRun run(device, keys, options.connectivity, progress);
    switch (algorithm) {
    case Algorithm::UnionFind:
        mayUseBlocks(options, algorithm) && isBinary(keys) ? run.blockUnionFind(keys.extent()) : run.unionFind();
        break;
    case Algorithm::LabelEquivalence: run.labelEquivalence(); break;
    case Algorithm::Propagation: run.propagation(); break;
    case Algorithm::TwoPass: throw Error("the two-pass algorithm runs only on the CPU");
    }
    const std::size_t count = run.number();

    progress.begin("Download");
    device.download(Slot::Labels, labels.writableBytes());
    progress.end();
    return {labels, count, std::reduce(bytes.begin(), bytes.end()) + keys.bytesBeyond(image)};
}

} // namespace tarn::gpu
