#include "core/ift/geodesic_forest.hpp"

#include "core/volume/parallel.hpp"

#include <numeric>

namespace tarn {
namespace {

/// All of a voxel is one word: from the top, its cost, the rank of its label, and the codes of the arcs to its three
/// earlier neighbours. One cache line thus serves a neighbour, and one comparison decides both cost and tie.
template <class Word>
class PackedForest : public GeodesicForest {
public:
    PackedForest(const GeodesicWeights& weights, const Extent& extent, std::vector<Label> labelOfRank,
                 MemoryMeter& meter)
        : GeodesicForest(extent, GeodesicWeights::kLimit, meter), labelOfRank_(std::move(labelOfRank)),
          weightOf_(GeodesicWeights::decoding()) {
        for (std::size_t axis = 0; axis < 3; ++axis) {
            strides_[axis] = extent[axis] > 1 ? static_cast<std::ptrdiff_t>(extent.stride(axis)) : 0;
        }
        // With padding at both ends, and no arcs across borders, no neighbour needs a test.
        const std::size_t padding = *std::max_element(strides_.begin(), strides_.end());
        storage_ = Buffer<Word>(extent.voxelCount() + 2 * padding, &meter);
        words_ = &storage_[padding];
        parallelRanges(extent.voxelCount(), std::size_t{1} << 18U, [&](std::size_t begin, std::size_t end) {
            std::vector<std::array<GeodesicWeights::Code, 3>> codes(end - begin);
            weights.read(begin, codes);
            std::transform(codes.begin(), codes.end(), words_ + begin,
                           [](const auto& c) { return kUnreachedWord | c[0] | Word{c[1]} << 8U | Word{c[2]} << 16U; });
        });
    }

    [[nodiscard]] bool accepts(const Seeds& seeds) const override {
        return std::ranges::all_of(seeds.markers.voxelCounts(), [&](const auto& entry) {
            return std::ranges::binary_search(labelOfRank_, entry.first);
        });
    }

protected:
    [[nodiscard]] Cost cost(Position voxel) const override { return costOf(words_[voxel]); }

    void plant(Position voxel, Label label) override {
        words_[voxel] = (words_[voxel] & kArcMask) |
                        static_cast<Word>(std::ranges::lower_bound(labelOfRank_, label) - labelOfRank_.begin())
                            << kRankShift;
    }

    /// There are no predecessors to follow. Instead a voxel falls if a fallen neighbour's path could account for its
    /// cost.
    void fell(std::vector<Position> roots) override {
        std::vector<std::pair<Position, Cost>> layer;
        const auto cut = [&](Position voxel) {
            layer.emplace_back(voxel, cost(voxel));
            words_[voxel] = (words_[voxel] & kArcMask) | kUnreachedWord;
            touch(voxel);
        };
        std::for_each(roots.begin(), roots.end(), cut);
        std::vector<Position> spared;
        while (!layer.empty()) {
            const auto fallen = std::exchange(layer, {});
            for (std::size_t i = 0; i < fallen.size(); ++i) {
                prefetchAround(fallen[std::min(i + kLookAhead, fallen.size() - 1)].first);
                forEachArc(fallen[i].first, [&](Word* neighbour, GeodesicWeights::Code code) {
                    if (code != GeodesicWeights::kNoArc && costOf(*neighbour) != kUnreached) {
                        const auto voxel = static_cast<Position>(neighbour - words_);
                        costOf(*neighbour) >= fallen[i].second + weightOf_[code] ? cut(voxel) : spared.push_back(voxel);
                    }
                });
            }
            if (layer.empty() || spared.size() == spared.capacity()) { // Most have fallen since.
                std::erase_if(spared, [this](Position voxel) { return cost(voxel) == kUnreached; });
            }
        }
        regrowFromAll(std::move(spared));
    }

    void grow(std::span<Position> voxels, Cost level) override {
        std::size_t current = 0;
        for (const Position voxel : voxels) {
            voxels[current] = voxel;
            current += costOf(words_[voxel]) == level ? 1 : 0;
        }
        auto& improved = improved_;
        std::size_t count = 0;
        for (std::size_t i = 0; i < std::min(kLookAhead, current); ++i) {
            prefetchAround(voxels[i]);
        }
        for (std::size_t i = 0; i < current; ++i) {
            prefetchAround(voxels[std::min(i + kLookAhead, current - 1)]);
            const Word path = words_[voxels[i]] & ~kArcMask;
            forEachArc(voxels[i], [&](Word* neighbour, GeodesicWeights::Code code) {
                const Word missing = Word{0} - static_cast<Word>(code == GeodesicWeights::kNoArc);
                const Word offer = (path + (Word{weightOf_[code]} << kCostShift)) | (*neighbour & kArcMask) | missing;
                improved[count] = {static_cast<Position>(neighbour - words_), costOf(offer)};
                count += offer < *neighbour ? 1 : 0;
                *neighbour = std::min(offer, *neighbour);
            });
        }
        for (const Position voxel : voxels.first(current)) {
            touch(voxel);
        }
        for (const auto& [voxel, offered] : std::span(improved).first(count)) {
            enqueue(voxel, offered);
        }
    }

    void read(std::size_t first, std::span<Label> labels) const override {
        std::transform(words_ + first, words_ + first + labels.size(), labels.begin(), [this](Word word) {
            return labelOfRank_[static_cast<std::size_t>((word & ~kUnreachedWord) >> kRankShift)];
        });
    }

private:
    static constexpr unsigned kRankShift = 24;
    static constexpr unsigned kCostShift = 8 * sizeof(Word) - 32;
    static constexpr Word kArcMask = (Word{1} << kRankShift) - 1;
    /// With rank 0, which is label 0.
    static constexpr Word kUnreachedWord = Word{kUnreached} << kCostShift;
    static constexpr std::size_t kLookAhead = 8;

    static Cost costOf(Word word) { return static_cast<Cost>(word >> kCostShift); }

    template <class Visit>
    void forEachArc(Position voxel, const Visit& visit) {
        Word* const here = words_ + voxel;
        const Word own = *here;
        const auto strides = strides_;
#pragma GCC unroll 3
        for (unsigned axis = 0; axis < 3; ++axis) {
            visit(here - strides[axis], static_cast<GeodesicWeights::Code>(own >> (8 * axis)));
            visit(here + strides[axis], static_cast<GeodesicWeights::Code>(here[strides[axis]] >> (8 * axis)));
        }
    }

    void prefetchAround(Position voxel) const {
        for (const std::ptrdiff_t stride : {strides_[1], -strides_[1], strides_[2], -strides_[2]}) {
            __builtin_prefetch(words_ + voxel + stride);
        }
    }

    std::vector<Label> labelOfRank_;
    std::array<std::uint32_t, 256> weightOf_;
    std::array<std::ptrdiff_t, 3> strides_{};
    Buffer<Word> storage_;
    Word* words_ = nullptr;
    std::array<std::pair<Position, Cost>, 6 * kGrowBatch> improved_{};
};

} // namespace

std::unique_ptr<GeodesicForest> GeodesicForest::make(const GeodesicWeights& weights, const Seeds& seeds,
                                                     MemoryMeter& meter) {
    constexpr std::size_t kByteRanks = 256;
    std::vector<Label> labelOfRank{0};
    for (const auto& [label, count] : seeds.markers.voxelCounts()) {
        labelOfRank.push_back(label);
    }
    if (labelOfRank.back() < kByteRanks) { // Each label is then its own rank, and new ones need no new forest.
        labelOfRank.resize(kByteRanks);
        std::iota(labelOfRank.begin(), labelOfRank.end(), 0);
    }
    if (labelOfRank.size() <= kByteRanks) {
        return std::make_unique<PackedForest<std::uint64_t>>(weights, seeds.markers.extent(), labelOfRank, meter);
    }
    return std::make_unique<PackedForest<__uint128_t>>(weights, seeds.markers.extent(), labelOfRank, meter);
}

void GeodesicForest::readCosts(std::span<std::uint32_t> costs) const {
    for (Position voxel = 0; voxel < costs.size(); ++voxel) {
        costs[voxel] = cost(voxel) != kUnreached ? cost(voxel) : 0;
    }
}

} // namespace tarn
