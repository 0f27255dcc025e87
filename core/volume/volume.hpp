#pragma once

#include "core/volume/buffer.hpp"
#include "core/volume/grid.hpp"
#include "core/volume/voxel_type.hpp"

#include <optional>
#include <span>

namespace tarn {

/// Voxels of one scalar type on a grid, in the file's own order. A time series keeps its frames one after another.
/// Copies share the voxels, so only whoever made a volume writes to it, and only before handing it on.
class Volume {
public:
    /// All zero. Throws Error if it would not fit in memory.
    Volume(const Grid& grid, VoxelType type, std::size_t frameCount = 1);
    /// Over the caller's voxels, which have to outlive it and its copies, and are never written to. Throws Error
    /// unless they are whole frames, aligned for their type.
    Volume(const Grid& grid, VoxelType type, std::span<const std::byte> voxels);

    [[nodiscard]] const Grid& grid() const { return grid_; }
    [[nodiscard]] const Extent& extent() const { return grid_.extent; }
    [[nodiscard]] VoxelType type() const { return type_; }
    [[nodiscard]] std::size_t frameCount() const { return frameCount_; }

    /// One time point, sharing this volume's voxels. Throws Error if there is no such frame.
    [[nodiscard]] Volume frame(std::size_t index) const;
    /// Likewise, several in a row.
    [[nodiscard]] Volume frames(std::size_t first, std::size_t count) const;

    /// The same voxels on another grid of the same extent.
    [[nodiscard]] Volume placedOn(const Grid& grid) const;

    [[nodiscard]] std::span<const std::byte> bytes() const { return bytes_; }
    [[nodiscard]] std::span<std::byte> writableBytes() { return bytes_; }

    template <class T>
    [[nodiscard]] std::span<const T> voxels() const {
        return typed<T>();
    }

    template <class T>
    [[nodiscard]] std::span<T> writableVoxels() {
        return typed<T>();
    }

    /// Calls `visitor` with a std::span<const T> of all voxels.
    template <class Visitor>
    decltype(auto) visit(const Visitor& visitor) const { // NOLINT(modernize-use-nodiscard): often void
        return visitType(type_, [&]<class T>(T) -> decltype(auto) { return visitor(voxels<T>()); });
    }

    /// The memory that this adds to that of `source`, from which it may have been copied.
    [[nodiscard]] std::size_t bytesBeyond(const Volume& source) const {
        return storage_ == source.storage_ ? 0 : bytes_.size();
    }

    [[nodiscard]] double valueAt(std::size_t offset) const;

private:
    template <class T>
    [[nodiscard]] std::span<T> typed() const {
        if (voxelTypeOf<T>() != type_) {
            throw std::logic_error("voxels accessed as another type");
        }
        return {reinterpret_cast<T*>(bytes_.data()), bytes_.size() / sizeof(T)};
    }

    Grid grid_;
    VoxelType type_;
    std::size_t frameCount_;
    std::shared_ptr<Buffer<std::byte>> storage_;
    std::span<std::byte> bytes_;
};

/// Whether both are the very same frames, or both are missing.
[[nodiscard]] inline bool sharesVoxels(const std::optional<Volume>& a, const std::optional<Volume>& b) {
    return (a ? a->bytes().data() : nullptr) == (b ? b->bytes().data() : nullptr);
}

} // namespace tarn
