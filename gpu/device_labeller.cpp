#include "gpu/device_labeller.hpp"

#include "core/arrays/tiling.hpp"
#include "core/components/voxel_runs.hpp"
#include "core/volume/parallel.hpp"
#include "core/volume/text.hpp"

#include <cstring>
#include <numeric>

// The host finds the runs, as on the CPU, so a binary volume goes to the device as bits and only a label for each run
// comes back.
namespace tarn::gpu {
namespace {

/// A display driver ends a kernel after about two seconds. The slowest card labels this many voxels in far less.
constexpr std::size_t kVoxelsPerLaunch = std::size_t{8} << 20U;
constexpr Index3 kUnionFindTile{TileWidth, TileHeight, TileDepth};
/// The voxels whose blocks one group takes.
constexpr Index3 kTileOfBlocks{2 * TileWidth, 2 * TileHeight, 2};

using SlotBytes = std::array<std::size_t, kSlotCount>;

std::size_t groupsFor(std::size_t items, std::size_t perGroup) {
    return (items + perGroup - 1) / perGroup;
}

/// The same voxels in the same order, with the axes of one voxel last, where tiles are thinnest.
Extent squeezed(const Extent& extent) {
    Index3 sides = Box::of(extent).upper;
    std::ranges::stable_partition(sides, [](int side) { return side > 1; });
    return {sides[0], sides[1], sides[2]};
}

bool goesByBlocks(const ComponentOptions& options, Algorithm algorithm, bool isBinary) {
    return algorithm == Algorithm::UnionFind && options.connectivity == Connectivity::Corners && isBinary;
}

SlotBytes slotBytes(const Volume& image, const ComponentOptions& options, Algorithm algorithm, bool isBinary,
                    std::size_t runs) {
    const Extent& extent = image.extent();
    const std::size_t voxels = extent.voxelCount();
    const std::size_t words = groupsFor(voxels, kWordVoxels);
    std::size_t scratch = groupsFor(words, GroupSize);
    if (algorithm == Algorithm::LabelEquivalence) {
        scratch = voxels;
    } else if (goesByBlocks(options, algorithm, isBinary)) {
        scratch = groupsFor(extent[0], 2) * groupsFor(extent[1], 2) * groupsFor(extent[2], 2);
    }
    return {(words + 1) * sizeof(BitWord), words * sizeof(BitWord),
            words * sizeof(std::uint32_t), isBinary ? 1 : image.bytes().size(),
            voxels * sizeof(Label),        scratch * sizeof(Label),
            (runs + 1) * sizeof(Label),    sizeof(Label)};
}

void copyOnAllThreads(std::span<const std::byte> from, std::byte* to) {
    parallelRanges(from.size(), std::size_t{1} << 20U,
                   [&](std::size_t begin, std::size_t end) { std::memcpy(to + begin, &from[begin], end - begin); });
}

void send(Device& device, Slot slot, std::span<const std::byte> bytes) {
    for (std::size_t offset = 0; offset < bytes.size(); offset += kStagingBytes) {
        const auto part = bytes.subspan(offset, std::min(kStagingBytes, bytes.size() - offset));
        copyOnAllThreads(part, device.staging().data());
        device.upload(slot, offset, part.size());
    }
}

void fetch(Device& device, Slot slot, std::span<std::byte> bytes, std::size_t from = 0) {
    for (std::size_t offset = from; offset < bytes.size(); offset += kStagingBytes) {
        const std::size_t size = std::min(kStagingBytes, bytes.size() - offset);
        device.download(slot, offset, size);
        copyOnAllThreads(device.staging().first(size), &bytes[offset]);
    }
}

/// For propagation: 8 x 8 x 4 for a volume and 16 x 16 for an image. A thin axis leaves its threads to the others.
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
    KernelRun(Device& device, const Extent& extent, Connectivity connectivity, int keyBytes, Progress& progress)
        : device_(&device), progress_(&progress), extent_(squeezed(extent)), tile_(tileFor(extent_)),
          shape_{extent_[0], extent_[1], extent_[2], reachOf(connectivity), keyBytes, tile_[0], tile_[1], tile_[2],
                 0,          0,          0} {}

    void unionFind() {
        overTiles({"mergeWithinTiles", true}, kUnionFindTile);
        overTiles({"mergeAcrossTiles", true}, kUnionFindTile);
    }

    void blockUnionFind() {
        progress_->show("Union-find", "of 2 × 2 × 2 blocks");
        for (const char* const kernel : {"findBlocks", "linkBlocks", "compressBlocks", "mergeBlocks"}) {
            overTiles({kernel}, kTileOfBlocks);
        }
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
        while (changes([this] { overTiles({"propagate"}, tile_); })) {
        }
    }

    /// Returns the number of components.
    std::size_t number() {
        overVoxels("compressPaths", kWordVoxels);
        device_->launch({"sumCounts"}, {1, 1, 1}, shape_);
        overVoxels("numberRoots", kWordVoxels);
        overVoxels("listRuns", kWordVoxels);
        return result();
    }

private:
    void overTiles(const Kernel& kernel, const Index3& tile) {
        launchInParts(kernel, Tiling(extent_, tile).counts(), Box{{0, 0, 0}, tile}.voxelCount());
    }

    void overVoxels(const char* kernel, std::size_t voxelsPerThread = 1) {
        const std::size_t perGroup = voxelsPerThread * GroupSize;
        launchInParts({kernel}, {static_cast<int>(groupsFor(extent_.voxelCount(), perGroup)), 1, 1}, perGroup);
    }

    /// A part also has fewer groups along each axis than the 65,535 that CUDA allows.
    void launchInParts(const Kernel& kernel, const Extent& groups, std::size_t voxelsPerGroup) {
        Index3 largestPart{};
        auto groupsLeft = static_cast<int>(kVoxelsPerLaunch / voxelsPerGroup);
        for (std::size_t axis = 0; axis < 3; ++axis) {
            largestPart[axis] = std::min(groups[axis], groupsLeft);
            groupsLeft /= largestPart[axis];
        }
        const Tiling parts(groups, largestPart);
        for (std::size_t number = 0; number < parts.count(); ++number) {
            progress_->throwIfCancelled();
            const Box part = parts.box(number);
            Shape shape = shape_;
            shape.firstX = part.lower[0];
            shape.firstY = part.lower[1];
            shape.firstZ = part.lower[2];
            device_->launch(kernel, part.upper - part.lower, shape);
        }
    }

    Label result() {
        Label value = 0;
        fetch(*device_, Slot::Result, std::as_writable_bytes(std::span(&value, 1)));
        return value;
    }

    bool changes(const std::function<void()>& pass) {
        progress_->show("Passes", countText(++passes_));
        send(*device_, Slot::Result, std::array<std::byte, sizeof(Label)>{});
        pass();
        return result() != 0;
    }

    Device* device_;
    Progress* progress_;
    Extent extent_;
    Index3 tile_;
    Shape shape_;
    std::size_t passes_ = 0;
};

} // namespace

void requireRoom(const DeviceInfo& device, const Volume& image, const ComponentOptions& options, Algorithm algorithm) {
    const SlotBytes bytes = slotBytes(image, options, algorithm, options.threshold.has_value(), 0);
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
    progress.begin("Find runs");
    MemoryMeter meter;
    const VoxelRuns runs(image, options, meter);
    const bool isBinary = runs.bits().isBinary();

    progress.begin("Upload");
    const SlotBytes bytes = slotBytes(image, options, algorithm, isBinary, runs.count());
    const MemoryMeter::Charge onDevice(&meter, std::reduce(bytes.begin(), bytes.end()));
    const auto release = [](Device* used) { used->release(); };
    const std::unique_ptr<Device, decltype(release)> releaser(&device);
    for (std::size_t slot = 0; slot < kSlotCount; ++slot) {
        device.allocate(static_cast<Slot>(slot), bytes[slot]);
    }
    send(device, Slot::Foreground, std::as_bytes(runs.bits().foregroundWords()));
    send(device, Slot::Starts, std::as_bytes(runs.starts()));
    send(device, Slot::RunsBefore, std::as_bytes(runs.runsBefore()));
    // Foreground values are equal just if their bits are, since neither 0 nor NaN is among them.
    send(device, Slot::Keys, isBinary ? std::span<const std::byte>() : image.bytes());

    progress.begin("Kernels");
    const int keyBytes = isBinary ? 0 : static_cast<int>(bytesPerVoxel(image.type()));
    KernelRun run(device, image.extent(), options.connectivity, keyBytes, progress);
    switch (algorithm) {
    case Algorithm::UnionFind:
        goesByBlocks(options, algorithm, isBinary) ? run.blockUnionFind() : run.unionFind();
        break;
    case Algorithm::LabelEquivalence: run.labelEquivalence(); break;
    case Algorithm::Propagation: run.propagation(); break;
    case Algorithm::TwoPass: throw Error("the two-pass algorithm runs only on the CPU");
    }
    const std::size_t count = run.number();

    progress.begin("Download");
    Buffer<Label> runLabels(runs.count() + 1, &meter);
    fetch(device, Slot::RunLabels, std::as_writable_bytes(std::span(runLabels)), sizeof(Label));
    progress.begin("Write labels");
    const Volume labels = runs.labelled(runLabels);
    progress.end();
    return {labels, count, meter.peak()};
}

} // namespace tarn::gpu
