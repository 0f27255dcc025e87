#include "core/chunked/unpacked_input.hpp"

namespace tarn::chunked {
namespace {

/// A record holds its piece as tiles, one after another, so that a box can be read without much around it.
Tiling tilesOf(const Box& piece) {
    return {piece.extent(), {32, 16, 16}};
}

std::size_t voxelsBefore(const Box& tile, const Extent& piece) {
    const Extent own = tile.extent();
    return piece.stride(2) * tile.lower[2] +
           (piece.stride(1) * tile.lower[1] + std::size_t{1} * tile.lower[0] * own[1]) * own[2];
}

/// Small chunks go together, so that there are not too many records.
Index3 pieceOf(const ArrayInfo& info) {
    constexpr std::size_t kEnoughBytes = 500'000;
    Index3 piece = info.chunk;
    for (std::size_t turn = 0; turn < 18 && info.bytesPerVoxel() * piece[0] * piece[1] * piece[2] < kEnoughBytes;
         ++turn) {
        piece[turn % 3] *= piece[turn % 3] < info.grid.extent[turn % 3] ? 2 : 1;
    }
    return piece;
}

} // namespace

bool UnpackedInput::isNeeded(const ArrayInfo& input, int edge, int halo, std::size_t cacheBytes) {
    constexpr double kBearablePasses = 10;
    double passes = 1;
    for (std::size_t axis = 0; axis < 3; ++axis) {
        const int length = input.grid.extent[axis];
        const int chunk = input.chunk[axis];
        double decoded = 0;
        for (int start = 0; start < length; start += edge) {
            const int first = std::max(start - halo, 0) / chunk * chunk;
            const int end = std::min((start + edge + halo + chunk - 1) / chunk * chunk, length);
            decoded += end - first;
        }
        passes *= decoded / length;
    }
    return input.chunk != Index3{1, 1, 1} && passes > kBearablePasses &&
           input.grid.extent.voxelCount() > cacheBytes / input.bytesPerVoxel();
}

UnpackedInput::UnpackedInput(SharedArray input, WorkStore& store)
    : ArraySource({input->info().grid, input->info().type, input->info().frames}), input_(std::move(input)),
      store_(&store), pieces_(extent(), pieceOf(input_->info())) {}

void UnpackedInput::unpack(std::size_t piece) const {
    const Box box = pieces_.box(piece);
    const SharedArray voxels = arrayOf(input_->read(box));
    const Tiling tiles = tilesOf(box);
    std::vector<std::byte> bytes;
    bytes.reserve(box.voxelCount() * info().bytesPerVoxel());
    for (std::size_t tile = 0; tile < tiles.count(); ++tile) {
        const Volume values = voxels->read(tiles.box(tile));
        bytes.insert(bytes.end(), values.bytes().begin(), values.bytes().end());
    }
    record(piece).write(bytes);
}

Volume UnpackedInput::read(const Box& box) const {
    Volume result = blank(box);
    for (const std::size_t piece : pieces_.touching(box)) {
        const Box own = pieces_.box(piece);
        const Tiling tiles = tilesOf(own);
        for (const std::size_t number : tiles.touching(box.intersection(own).shifted(Index3{} - own.lower))) {
            const Box tile = tiles.box(number);
            const auto bytes = record(piece).read<0>(voxelsBefore(tile, tiles.whole()) * info().bytesPerVoxel(),
                                                     tile.voxelCount() * info().bytesPerVoxel());
            StridedBlock::dense(bytes, tile.shifted(own.lower), info().frames).copyInto(result, box);
        }
    }
    return result;
}

} // namespace tarn::chunked
