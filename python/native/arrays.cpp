#include "python/native/arrays.hpp"

namespace tarn::python {
namespace {

nb::dlpack::dtype dtypeOf(VoxelType type) {
    return visitType(type, []<class T>(T) { return nb::dtype<T>(); });
}

VoxelType typeOf(const Array& array) {
    for (int index = 0; index < kVoxelTypeCount; ++index) {
        if (const auto type = static_cast<VoxelType>(index); dtypeOf(type) == array.dtype()) {
            return type;
        }
    }
    throw nb::type_error("the array does not hold real numbers");
}

} // namespace

Volume volumeOver(const Array& array, const Spacing& spacing) {
    if (array.ndim() != 3 && array.ndim() != 4) {
        throw nb::value_error("the array has neither three nor four axes");
    }
    const auto side = [&](std::size_t axis) { return static_cast<std::int64_t>(array.shape(array.ndim() - 1 - axis)); };
    const Grid grid{.extent = {side(0), side(1), side(2)}, .spacing = {spacing[0], spacing[1], spacing[2]}};
    return {grid, typeOf(array), std::span(static_cast<const std::byte*>(array.data()), array.nbytes())};
}

ResultArray arrayOver(Volume volume) {
    auto kept = std::make_unique<Volume>(std::move(volume));
    const nb::capsule owner(kept.get(), [](void* pointer) noexcept { delete static_cast<Volume*>(pointer); });
    Volume& owned = *kept.release();
    const auto side = [&](std::size_t axis) { return static_cast<std::size_t>(owned.extent()[axis]); };
    return {owned.writableBytes().data(), {side(2), side(1), side(0)}, owner, {}, dtypeOf(owned.type())};
}

} // namespace tarn::python
