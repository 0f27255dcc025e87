#include "core/chunked/chunk_plan.hpp"

#include "core/arrays/tiling.hpp"
#include "core/chunked/chunk_links.hpp"
#include "core/volume/error.hpp"
#include "core/volume/parallel.hpp"
#include "core/volume/text.hpp"

namespace tarn::chunked {
namespace {

constexpr std::size_t kReliefBytesPerVoxel = 22;

} // namespace

double workingBytesPerVoxel(const ArrayInfo& input, const HierarchyOptions& options, Data data) {
    constexpr double kUsual = 20;
    // With hardly any merging, a voxel can have three contacts of its own, and they are held twice while they are
    // sorted.
    constexpr double kWithMerging = 100;
    constexpr double kWithoutMerging = 220;
    const bool isSeeded = options.fragments == Fragments::Seeded;
    const double worst =
        (isSeeded || options.minSize >= 8) && options.grouping() == Grouping::ByPair ? kWithMerging : kWithoutMerging;
    return static_cast<double>(input.bytesPerVoxel()) + (data == Data::Worst ? worst : kUsual) +
           (isSeeded ? kReliefBytesPerVoxel : 0);
}

ChunkPlan planChunks(const ArrayInfo& input, double bytesPerVoxel, std::size_t bytes, std::optional<int> edge,
                     std::size_t ranks, int seedReach) {
    const Extent& whole = input.grid.extent;
    const std::size_t share = std::min<std::size_t>(bytes / 4, std::size_t{4} << 30U);
    const std::size_t cacheBytes = input.chunk == Index3{1, 1, 1} || share < 2 * input.chunkBytes() ? 0 : share;
    const auto bytesOfWorker = [&](int side) {
        const Box chunk = Box::of(whole).intersection({{0, 0, 0}, {side, side, side}});
        const std::size_t halo =
            chunk.grown(kLinkHalo + ChunkAffinities::kScanReach + seedReach).voxelCount() - chunk.voxelCount();
        return static_cast<double>(chunk.voxelCount()) * bytesPerVoxel +
               static_cast<double>(halo * (input.bytesPerVoxel() + 8 + (seedReach > 0 ? kReliefBytesPerVoxel : 0)) +
                                   3 * input.chunkBytes()) +
               3e6;
    };
    const auto workersFor = [&](int side) {
        return std::min(threadCount(),
                        static_cast<std::size_t>(static_cast<double>(bytes - cacheBytes) / bytesOfWorker(side)));
    };

    constexpr std::array kEdges{256, 192, 128, 96, 64, 48, 32, 16};
    const auto isGood = [&](int side) {
        // Under 64, the faces cost more than another thread gives.
        return side <= 64 ? workersFor(side) > 0
                          : workersFor(side) == threadCount() &&
                                Tiling(whole, {side, side, side}).count() >= 4 * ranks * threadCount();
    };
    const int chosen = edge.value_or(*std::find_if(kEdges.begin(), kEdges.end() - 1, isGood));
    if (workersFor(chosen) == 0) {
        const bool isDecoding = 2 * static_cast<double>(3 * input.chunkBytes()) > bytesOfWorker(chosen);
        throw Error("not enough memory: " +
                    (isDecoding ? "decoding one of the input's own chunks"
                                : "a chunk of " + std::to_string(chosen) + " voxels a side") +
                    " can need " + bytesText(bytesOfWorker(chosen) + static_cast<double>(cacheBytes)) + ", and " +
                    bytesText(static_cast<double>(bytes)) + " is left for it");
    }
    return {chosen, workersFor(chosen), cacheBytes};
}

} // namespace tarn::chunked
