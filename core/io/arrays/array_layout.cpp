#include "core/io/arrays/array_layout.hpp"

#include "core/io/files/stored_values.hpp"
#include "core/volume/error.hpp"
#include "core/volume/text.hpp"

namespace tarn {
namespace {

std::string lastAxesInSpace(std::size_t count, std::size_t spaceAxes) {
    const std::string names = std::string(count, 'c') + std::string("zyx").substr(3 - spaceAxes);
    return names.substr(names.size() - count);
}

} // namespace

ArrayLayout::ArrayLayout(const std::vector<std::uint64_t>& shape, std::size_t spaceAxes)
    : ArrayLayout(shape, lastAxesInSpace(shape.size(), spaceAxes)) {}

ArrayLayout::ArrayLayout(std::vector<std::uint64_t> shape, std::string_view names) : shape_(std::move(shape)) {
    const std::size_t count = shape_.size();
    bool fits = count > 0;
    for (std::size_t axis = 0; axis < count; ++axis) {
        if (const std::size_t inSpace = std::string_view("xyz").find(names[axis]); inSpace != std::string_view::npos) {
            axes_[inSpace] = axis;
        } else if (shape_[axis] != 1) {
            fits = fits && !std::exchange(axes_[3], axis);
        }
    }
    if (!fits) {
        throw Error(count > 0 && (!axes_[2] || names.find('t') != std::string_view::npos)
                        ? "it has both channels and time points, and only one of the two can be used"
                        : "it has " + std::to_string(count) + " dimensions, and 1 to 4 can be used");
    }
    if (pick(shape_, 1)[3] == 0) {
        throw Error("it holds no voxels");
    }
}

ArrayInfo ArrayLayout::info(VoxelType type, const std::vector<std::uint64_t>& chunk) const {
    const auto [x, y, z, frames] = pick(shape_, 1);
    const auto length = [](std::uint64_t value) {
        return static_cast<std::int64_t>(std::min<std::uint64_t>(value, INT64_MAX));
    };
    ArrayInfo info{{.extent = Extent::ofAnySize(length(x), length(y), length(z)), .assumed = true}, type, frames};
    if (frames > Extent::kMaxVoxels) {
        throw Error("it has more than " + countText(Extent::kMaxVoxels) + " frames");
    }
    for (std::size_t axis = 0; axis < 3 && !chunk.empty(); ++axis) {
        info.chunk[axis] = static_cast<int>(std::clamp<std::size_t>(pick(chunk, 1)[axis], 1, info.grid.extent[axis]));
    }
    return info;
}

std::array<std::size_t, 4> ArrayLayout::pick(const std::vector<std::uint64_t>& byAxis, std::size_t otherwise) const {
    std::array<std::size_t, 4> values{};
    std::ranges::transform(axes_, values.begin(),
                           [&](std::optional<std::size_t> axis) { return axis ? byAxis[*axis] : otherwise; });
    return values;
}

std::vector<std::uint64_t> ArrayLayout::spread(const Index3& xyz, std::size_t ofFrames, std::size_t otherwise) const {
    std::vector<std::uint64_t> byAxis(shape_.size(), otherwise);
    for (std::size_t i = 0; i < axes_.size(); ++i) {
        if (axes_[i]) {
            byAxis[*axes_[i]] = i < 3 ? xyz[i] : ofFrames;
        }
    }
    return byAxis;
}

std::array<std::size_t, 4> ArrayLayout::stridesIn(const std::vector<std::uint64_t>& lengths, bool fortran) const {
    std::vector<std::uint64_t> strides(lengths.size());
    for (std::uint64_t i = 0, stride = 1; i < lengths.size(); ++i) {
        const std::size_t axis = fortran ? i : lengths.size() - 1 - i;
        strides[axis] = std::exchange(stride, stride * lengths[axis]);
    }
    return pick(strides, 0);
}

Scan scanForArray(const std::vector<std::uint64_t>& shape, VoxelType type, std::string format) {
    const ArrayLayout layout(shape);
    const ArrayInfo info = layout.info(type);
    return {Volume(info.grid, type, info.frames), {.format = std::move(format), .planar = layout.isPlanar()}};
}

std::optional<VoxelType> voxelTypeOfKind(char kind, std::size_t bytes) {
    for (int i = 0; i < kVoxelTypeCount; ++i) {
        if (const auto type = static_cast<VoxelType>(i); nameOf(type).front() == kind && bytesPerVoxel(type) == bytes) {
            return type;
        }
    }
    return std::nullopt;
}

std::string numPyCodeOf(VoxelType type) {
    return std::string{bytesPerVoxel(type) == 1 ? '|' : '<', nameOf(type).front()} +
           std::to_string(bytesPerVoxel(type));
}

StoredType StoredType::ofNumPy(const std::string& code) {
    const bool half = code.ends_with("f2");
    const auto type =
        code.size() == 3 ? voxelTypeOfKind(code[1] == 'b' ? 'u' : code[1], half ? 4 : code[2] - '0') : std::nullopt;
    if (!type) {
        throw Error("its values are of type " + singleLine(code) +
                    ", and only real numbers of up to 64 bits can be used");
    }
    return {*type, code[0] == '>', half};
}

StoredType StoredType::named(const std::string& name) {
    std::map<std::string, std::string, std::less<>> codes{{"bool", "|b1"}, {"float16", "<f2"}};
    for (int i = 0; i < kVoxelTypeCount; ++i) {
        codes.emplace(nameOf(static_cast<VoxelType>(i)), numPyCodeOf(static_cast<VoxelType>(i)));
    }
    return ofNumPy(codes.contains(name) ? codes.at(name) : name);
}

std::vector<std::byte> StoredType::toVoxels(std::vector<std::byte> stored) const {
    if (bigEndian) {
        swapByteOrder(stored, bytes());
    }
    if (!isHalfFloat) {
        return stored;
    }
    Volume bits({{static_cast<std::int64_t>(stored.size() / bytes()), 1, 1}}, VoxelType::UInt16);
    std::ranges::copy(stored, bits.writableBytes().begin());
    const Volume floats = widenHalfFloats(bits);
    return {floats.bytes().begin(), floats.bytes().end()};
}

} // namespace tarn
