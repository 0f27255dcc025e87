#pragma once

#include "core/arrays/array_source.hpp"
#include "core/document/scan.hpp"

#include <string>

namespace tarn {

// For the formats that hold a bare array, with no place in the patient.

/// How an array's axes become those of a volume. The shape is (x), (y, x), (z, y, x), or has more axes in front, of
/// which one may be longer than 1: that one counts the frames.
class ArrayLayout {
public:
    /// Throws Error for any other shape. With two `spaceAxes`, there is no z.
    explicit ArrayLayout(const std::vector<std::uint64_t>& shape, std::size_t spaceAxes = 3);
    /// With a letter for each axis, among them one x, one y and at most one z. Any other may count the frames.
    ArrayLayout(std::vector<std::uint64_t> shape, std::string_view names);

    /// Which of the array's axes x, y, z and the frames are.
    [[nodiscard]] const std::array<std::optional<std::size_t>, 4>& axes() const { return axes_; }
    /// In values, for a box of these `lengths` in C order, or else in Fortran's.
    [[nodiscard]] std::array<std::size_t, 4> stridesIn(const std::vector<std::uint64_t>& lengths,
                                                       bool fortran = false) const;

    [[nodiscard]] bool isPlanar() const { return shape_.size() <= 2; }
    /// `chunk` is by the array's axes, and empty if it is not stored in chunks.
    [[nodiscard]] ArrayInfo info(VoxelType type, const std::vector<std::uint64_t>& chunk = {}) const;

    /// From a value for each of the array's axes to those for x, y, z and the frames, with `otherwise` where it has
    /// none.
    [[nodiscard]] std::array<std::size_t, 4> pick(const std::vector<std::uint64_t>& byAxis,
                                                  std::size_t otherwise) const;
    /// The reverse.
    [[nodiscard]] std::vector<std::uint64_t> spread(const Index3& xyz, std::size_t ofFrames,
                                                    std::size_t otherwise) const;

private:
    std::vector<std::uint64_t> shape_;
    std::array<std::optional<std::size_t>, 4> axes_;
};

/// An empty volume for an array of that shape.
[[nodiscard]] Scan scanForArray(const std::vector<std::uint64_t>& shape, VoxelType type, std::string format);

/// `kind` is NumPy's: 'u', 'i' or 'f'.
[[nodiscard]] std::optional<VoxelType> voxelTypeOfKind(char kind, std::size_t bytes);

/// Such as "<f4".
[[nodiscard]] std::string numPyCodeOf(VoxelType type);

/// The numbers in a file, and the voxels that they become.
struct StoredType {
    VoxelType voxels = VoxelType::UInt8;
    bool bigEndian = false;
    bool isHalfFloat = false;

    /// From "<f4" and from "float32". Both throw Error unless it is a real number of up to 64 bits.
    [[nodiscard]] static StoredType ofNumPy(const std::string& code);
    [[nodiscard]] static StoredType named(const std::string& name);

    [[nodiscard]] std::size_t bytes() const { return isHalfFloat ? 2 : bytesPerVoxel(voxels); }
    [[nodiscard]] bool isNative() const { return !bigEndian && !isHalfFloat; }
    [[nodiscard]] std::vector<std::byte> toVoxels(std::vector<std::byte> stored) const;
};

} // namespace tarn
