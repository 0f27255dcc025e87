#include "core/chunked/chunk_links.hpp"

namespace tarn::chunked {
namespace {

/// Calls `visit(side)` for each of `links`.
template <class Visit>
void forEachSide(unsigned links, const Visit& visit) {
    for (links &= kDirections; links != 0; links &= links - 1) {
        visit(static_cast<std::size_t>(std::countr_zero(links)));
    }
}

/// The voxels of `own` that are on a plateau which goes on outside it. `links` are those of `window`.
std::vector<OpenVoxel> findOpenVoxels(const Chunks& chunks, std::size_t chunk, const Box& window,
                                      std::span<const Links> links) {
    const Box own = chunks.box(chunk);
    const Extent ownExtent = own.extent();
    const auto linksAt = [&, extent = window.extent()](const Index3& voxel) {
        return links[extent.offset(voxel - window.lower)];
    };
    std::vector<OpenVoxel> open;
    std::vector<bool> found(ownExtent.voxelCount());
    const auto add = [&](const Index3& voxel) {
        if (const auto position = static_cast<Position>(ownExtent.offset(voxel - own.lower)); !found[position]) {
            found[position] = true;
            open.push_back({position, static_cast<Links>(linksAt(voxel) & kDirections)});
        }
    };
    for (std::size_t side = 0; side < 6; ++side) {
        const unsigned wanted = kOnPlateau | 1U << side;
        chunks.face(chunk, side).forEach([&](const Index3& voxel) {
            if ((linksAt(voxel) & wanted) == wanted && (linksAt(voxel + stepOfSide(side)) & kOnPlateau) != 0) {
                add(voxel);
            }
        });
    }
    for (std::size_t i = 0; i < open.size(); ++i) { // NOLINT(modernize-loop-convert): it grows
        forEachSide(open[i].links, [&, voxel = ownExtent.index(open[i].position) + own.lower](std::size_t side) {
            if (const Index3 next = voxel + stepOfSide(side); (linksAt(next) & kOnPlateau) == 0) {
                open[i].exits |= static_cast<Links>(1U << side);
            } else if (own.contains(next)) {
                add(next);
            } else {
                open[i].crossings |= static_cast<Links>(1U << side);
            }
        });
    }
    std::ranges::sort(open, {}, &OpenVoxel::position);
    return open;
}

/// The steps from each open voxel of a chunk to an exit, given what its neighbours have published.
class OpenPlateaus {
public:
    OpenPlateaus(const Chunks& chunks, std::size_t chunk, MemoryMeter& meter)
        : whole_(chunks.whole()), box_(chunks.box(chunk)), extent_(box_.extent()),
          voxels_(chunks.links(chunk).read<1>()), steps_(voxels_.size(), kNoWay) {
        if (voxels_.empty()) {
            return;
        }
        numbers_ = Buffer<std::uint32_t>(extent_.voxelCount(), &meter);
        for (std::uint32_t i = 0; i < voxels_.size(); ++i) {
            numbers_[voxels_[i].position] = i;
        }
        for (std::size_t side = 0; side < 6; ++side) {
            if (const auto other = chunks.neighbour(chunk, side); other && chunks.plateaus(*other).exists()) {
                across_[side] = chunks.plateaus(*other).read<0>();
            }
        }
        spread();
    }

    [[nodiscard]] std::vector<PlateauDistance> onFaces() const {
        std::vector<PlateauDistance> distances;
        for (std::size_t i = 0; i < voxels_.size(); ++i) {
            if (voxels_[i].crossings != 0 && steps_[i] != kNoWay) {
                distances.push_back({whole_.offset(voxelOf(i)), steps_[i]});
            }
        }
        return distances;
    }

    /// A voxel with no way off is on a maximum, and keeps all its links.
    void settle(std::span<Links> links) const {
        for (std::size_t i = 0; i < voxels_.size(); ++i) {
            unsigned ways = voxels_[i].exits;
            forEachSide(ways == 0 && steps_[i] != kNoWay ? voxels_[i].links : 0,
                        [&](std::size_t side) { ways |= stepsBeside(i, side) < steps_[i] ? 1U << side : 0; });
            links[voxels_[i].position] = ways != 0 ? firstOf(ways) : voxels_[i].links;
        }
    }

private:
    static constexpr std::uint64_t kNoWay = UINT64_MAX;

    [[nodiscard]] Index3 voxelOf(std::size_t i) const { return extent_.index(voxels_[i].position) + box_.lower; }
    [[nodiscard]] std::uint32_t numberBeside(std::size_t i, std::size_t side) const {
        const std::size_t stride = extent_.stride(side / 2);
        return numbers_[side % 2 == 0 ? voxels_[i].position - stride : voxels_[i].position + stride];
    }

    /// `side` leads to another voxel of the plateau.
    [[nodiscard]] std::uint64_t stepsBeside(std::size_t i, std::size_t side) const {
        if (((voxels_[i].crossings >> side) & 1U) == 0) {
            return steps_[numberBeside(i, side)];
        }
        const Place next = whole_.offset(voxelOf(i) + stepOfSide(side));
        const auto found = std::ranges::lower_bound(across_[side], next, {}, &PlateauDistance::place);
        return found != across_[side].end() && found->place == next ? found->steps : kNoWay;
    }

    /// A breadth-first search, which takes in each way from outside when its front gets that far.
    void spread() {
        std::vector<std::pair<std::uint64_t, std::uint32_t>> entries;
        for (std::uint32_t i = 0; i < voxels_.size(); ++i) {
            std::uint64_t before = voxels_[i].exits != 0 ? 0 : kNoWay;
            forEachSide(voxels_[i].crossings,
                        [&](std::size_t side) { before = std::min(before, stepsBeside(i, side)); });
            if (before != kNoWay) {
                entries.emplace_back(before + 1, i);
            }
        }
        std::ranges::sort(entries);
        std::vector<std::uint32_t> reached;
        const auto reach = [&](std::uint32_t i, std::uint64_t steps) {
            if (steps_[i] == kNoWay) {
                steps_[i] = steps;
                reached.push_back(i);
            }
        };
        auto entry = entries.begin();
        for (std::size_t done = 0; done < reached.size() || entry != entries.end();) {
            if (entry != entries.end() && (done == reached.size() || entry->first <= steps_[reached[done]] + 1)) {
                const std::uint64_t steps = entry->first;
                for (; entry != entries.end() && entry->first == steps; ++entry) {
                    reach(entry->second, steps);
                }
            } else {
                const std::uint32_t i = reached[done++];
                forEachSide(voxels_[i].links & ~(voxels_[i].exits | voxels_[i].crossings),
                            [&](std::size_t side) { reach(numberBeside(i, side), steps_[i] + 1); });
            }
        }
    }

    Extent whole_;
    Box box_;
    Extent extent_;
    std::vector<OpenVoxel> voxels_;
    std::vector<std::uint64_t> steps_;
    /// By position: the voxel's place in `voxels_`.
    Buffer<std::uint32_t> numbers_;
    std::array<std::vector<PlateauDistance>, 6> across_;
};

} // namespace

void findChunkLinks(const Chunks& chunks, std::size_t chunk, const ChunkAffinities& affinities,
                    const BasinThresholds& thresholds, MemoryMeter& meter, const Progress& progress) {
    // Links are right up to one voxel around the chunk, which tells an exit there from more of the plateau.
    const Box own = chunks.box(chunk);
    const Box window = own.grown(kLinkHalo).intersection(Box::of(chunks.whole()));
    const Extent extent = window.extent();
    std::vector<Position> seeds;
    Buffer<Links> links = [&] {
        auto slopes = affinities.slopes(window, own, meter);
        seeds = std::move(slopes.second);
        return findLinks(slopes.first, thresholds, meter, progress);
    }();
    const auto open = findOpenVoxels(chunks, chunk, window, links);
    Buffer<Position> queue(links.size(), &meter);
    dividePlateaus(extent, links, queue, progress);

    Volume kept({own.extent()}, voxelTypeOf<Links>());
    StridedBlock::dense(std::as_bytes(std::span(links)), window, 1).copyInto(kept, own);
    chunks.links(chunk).write(kept.voxels<Links>(), open, seeds);
}

bool updatePlateaus(const Chunks& chunks, std::size_t chunk, MemoryMeter& meter) {
    const auto distances = OpenPlateaus(chunks, chunk, meter).onFaces();
    const auto record = chunks.plateaus(chunk);
    const bool changed = record.exists() ? distances != record.read<0>() : !distances.empty();
    if (changed) {
        record.write(distances);
    }
    return changed;
}

std::vector<Links> finalLinks(const Chunks& chunks, std::size_t chunk, MemoryMeter& meter) {
    auto links = chunks.links(chunk).read<0>();
    OpenPlateaus(chunks, chunk, meter).settle(links);
    return links;
}

} // namespace tarn::chunked
