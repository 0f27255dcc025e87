#include "core/chunked/chunk_basins.hpp"

#include "core/chunked/chunk_links.hpp"
#include "core/volume/disjoint_sets.hpp"
#include "core/volume/error.hpp"
#include "core/volume/text.hpp"

namespace tarn::chunked {

ChunkBasins::ChunkBasins(const Chunks& chunks, std::size_t chunk, std::uint32_t minSize, MemoryMeter& meter,
                         Sizes counted) {
    const Box box = chunks.box(chunk);
    const Extent extent = box.extent();
    std::vector<Links> links = finalLinks(chunks, chunk, meter);
    std::vector<Position> onFaces;
    for (std::size_t side = 0; side < 6; ++side) {
        chunks.face(chunk, side).forEach([&](const Index3& voxel) {
            Links& own = links[onFaces.emplace_back(static_cast<Position>(extent.offset(voxel - box.lower)))];
            faces.push_back({0, (own >> side) & 1U});
            own &= static_cast<Links>(~(1U << side));
        });
    }

    labels = Buffer<Label>(links.size(), &meter);
    const std::size_t count = labelLinked(extent, links, labels);
    std::vector<std::uint32_t> sizes(count + 1);
    std::vector<Position> firsts(count + 1);
    for (auto voxel = static_cast<Position>(labels.size()); voxel-- > 0;) {
        ++sizes[labels[voxel]];
        firsts[labels[voxel]] = voxel;
    }
    if (counted == Sizes::Seeds) {
        std::ranges::fill(sizes, 0);
        for (const Position seed : chunks.links(chunk).read<2>()) {
            sizes[labels[seed]] = 1;
        }
    }
    basins.resize(count + 1);
    for (std::size_t label = 1; label <= count; ++label) {
        basins[label] = {chunks.whole().offset(extent.index(firsts[label]) + box.lower),
                         std::min(sizes[label], minSize), 0};
    }

    for (const Position voxel : onFaces) {
        basins[labels[voxel]].shared = labels[voxel] != 0 ? 1 : 0;
    }
    std::uint32_t shared = 0;
    for (Piece& basin : basins) {
        basin.shared = basin.shared != 0 ? ++shared : 0;
    }
    for (std::size_t i = 0; i < faces.size(); ++i) {
        faces[i].basin = basins[labels[onFaces[i]]].shared & INT32_MAX;
    }
}

void ChunkBasins::recordFaces(const Chunks& chunks, std::size_t chunk) const {
    std::vector<Piece> onFaces;
    std::ranges::copy_if(basins, std::back_inserter(onFaces), &Piece::shared);
    chunks.faces(chunk).write(onFaces, faces);
}

void stitchBasins(const Chunks& chunks, std::uint32_t minSize, MemoryMeter& meter, Progress& progress) {
    std::vector<std::size_t> before{0};
    for (std::size_t chunk = 0; chunk < chunks.count(); ++chunk) {
        before.push_back(before.back() + chunks.faces(chunk).count<0>());
    }
    requireRoomForPieces(before.back(), sizeof(Label));
    Buffer<Label> sharedOf(before.back() + 1, &meter);
    DisjointSets sets = DisjointSets::singletons(sharedOf);
    for (std::size_t chunk = 0; chunk < chunks.count(); ++chunk) {
        progress.report(chunk, 3 * chunks.count());
        for (std::size_t side = 0; side < 6; side += 2) {
            const auto other = chunks.neighbour(chunk, side);
            const auto own = chunks.faceVoxels(chunk, side);
            const auto facing = other ? chunks.faceVoxels(*other, side + 1) : own;
            for (std::size_t i = 0; i < own.size(); ++i) {
                if ((own[i].linked | facing[i].linked) != 0) {
                    sets.join(static_cast<Label>(before[chunk] + own[i].basin),
                              static_cast<Label>(before[*other] + facing[i].basin));
                }
            }
        }
    }
    const std::size_t count = sets.numberFromOne();

    requireRoomForPieces(count, sizeof(Place) + sizeof(std::uint32_t));
    Buffer<Place> firsts(count + 1, &meter);
    Buffer<std::uint32_t> sizes(count + 1, &meter);
    std::ranges::fill(firsts, UINT64_MAX);
    for (std::size_t chunk = 0; chunk < chunks.count(); ++chunk) {
        progress.report(chunks.count() + chunk, 3 * chunks.count());
        for (const Piece& part : chunks.faces(chunk).read<0>()) {
            const Label shared = sharedOf[before[chunk] + part.shared];
            firsts[shared] = std::min(firsts[shared], part.first);
            sizes[shared] = sumUpTo(minSize, sizes[shared], part.size);
        }
    }
    for (std::size_t chunk = 0; chunk < chunks.count(); ++chunk) {
        progress.report(2 * chunks.count() + chunk, 3 * chunks.count());
        std::vector<Piece> wholes(before[chunk + 1] - before[chunk]);
        std::ranges::transform(std::span(sharedOf).subspan(before[chunk] + 1, wholes.size()), wholes.begin(),
                               [&](Label shared) { return Piece{firsts[shared], sizes[shared], shared}; });
        chunks.stitched(chunk).write(wholes);
    }
    chunks.sharedCount().write(std::array<std::uint64_t, 1>{count});
}

void requireRoomForPieces(std::size_t count, std::size_t bytesEach) {
    if (count >= DeferredEdge::kOwn) {
        throw Error("its chunks have " + countText(count) + " pieces to join, and the limit is " +
                    countText(DeferredEdge::kOwn) + "; use larger chunks or a larger minimum size");
    }
    requireMemory(static_cast<double>(count * bytesEach), "joining the " + countText(count) + " pieces of the chunks");
}

} // namespace tarn::chunked
