#pragma once

#include "core/system/immovable.hpp"
#include "core/volume/progress.hpp"
#include "core/volume/volume.hpp"

#include <functional>
#include <memory>

namespace tarn {

/// What an array is, and how it is stored.
struct ArrayInfo {
    /// Its extent may be past the limit of a Volume.
    Grid grid;
    VoxelType type = VoxelType::UInt8;
    std::size_t frames = 1;
    /// The size of the pieces that have to be decoded whole. {1, 1, 1} if any part can be read by itself.
    Index3 chunk{1, 1, 1};

    [[nodiscard]] std::size_t bytesPerVoxel() const { return frames * tarn::bytesPerVoxel(type); }
    [[nodiscard]] std::size_t chunkBytes() const { return bytesPerVoxel() * chunk[0] * chunk[1] * chunk[2]; }
};

/// A volume that is read a part at a time, and so need not fit in memory.
class ArraySource : Immovable {
public:
    explicit ArraySource(const ArrayInfo& info) : info_(info) {}
    virtual ~ArraySource() = default;

    [[nodiscard]] const ArrayInfo& info() const { return info_; }
    [[nodiscard]] const Extent& extent() const { return info_.grid.extent; }

    /// Every frame of the voxels in `box`, which lies inside. Threads may call it at once.
    [[nodiscard]] virtual Volume read(const Box& box) const = 0;
    /// All of the voxels, if they can be had without waiting.
    [[nodiscard]] virtual std::optional<Volume> atHand() const { return std::nullopt; }

protected:
    [[nodiscard]] Volume blank(const Box& box) const { return {info_.grid.part(box), info_.type, info_.frames}; }

private:
    ArrayInfo info_;
};

using SharedArray = std::shared_ptr<const ArraySource>;

[[nodiscard]] SharedArray arrayOf(const Volume& volume);
/// Each part is what `read` makes of its box.
[[nodiscard]] SharedArray arrayFrom(const ArrayInfo& info, std::function<Volume(const Box&)> read);

/// Calls `visit(voxels, box)`, on all threads, for parts that together are the whole array.
void forEachPart(const ArraySource& source, Progress& progress,
                 const std::function<void(const Volume&, const Box&)>& visit);

/// Reads `box` on all threads, in parts that end where chunks do.
[[nodiscard]] Volume readInParallel(const ArraySource& source, const Box& box, Progress& progress);

/// Some voxels of an array, in any order of axes.
struct StridedBlock {
    std::span<const std::byte> bytes;
    Box box;
    /// In values, along x, y, z and the frames. With all 0, one value fills the block.
    std::array<std::size_t, 4> strides{};
    std::size_t firstFrame = 0;
    std::size_t frames = 1;

    /// With x fastest and the frames slowest, as in a Volume.
    [[nodiscard]] static StridedBlock dense(std::span<const std::byte> bytes, const Box& box, std::size_t frames);
    [[nodiscard]] static StridedBlock of(const Volume& volume, const Box& box);

    /// Copies what it shares with `target`, which holds the voxels of `targetBox`.
    void copyInto(Volume& target, const Box& targetBox) const;
};

} // namespace tarn
