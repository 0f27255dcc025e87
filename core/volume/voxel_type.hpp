#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <stdexcept>
#include <string_view>
#include <type_traits>

namespace tarn {

enum class VoxelType : std::uint8_t { UInt8, Int8, UInt16, Int16, UInt32, Int32, UInt64, Int64, Float32, Float64 };

inline constexpr int kVoxelTypeCount = 10;

/// Calls `visitor` with a zero of the C++ type that `type` stands for.
template <class Visitor>
constexpr decltype(auto) visitType(VoxelType type, const Visitor& visitor) {
    switch (type) {
    case VoxelType::UInt8: return visitor(std::uint8_t{});
    case VoxelType::Int8: return visitor(std::int8_t{});
    case VoxelType::UInt16: return visitor(std::uint16_t{});
    case VoxelType::Int16: return visitor(std::int16_t{});
    case VoxelType::UInt32: return visitor(std::uint32_t{});
    case VoxelType::Int32: return visitor(std::int32_t{});
    case VoxelType::UInt64: return visitor(std::uint64_t{});
    case VoxelType::Int64: return visitor(std::int64_t{});
    case VoxelType::Float32: return visitor(float{});
    case VoxelType::Float64: return visitor(double{});
    }
    throw std::logic_error("unknown voxel type");
}

template <class T>
consteval VoxelType voxelTypeOf() {
    auto type = VoxelType::UInt8;
    while (!visitType(type, []<class U>(U) { return std::is_same_v<T, U>; })) {
        type = static_cast<VoxelType>(static_cast<int>(type) + 1);
    }
    return type;
}

constexpr std::size_t bytesPerVoxel(VoxelType type) {
    return visitType(type, [](auto zero) { return sizeof(zero); });
}

/// As NumPy spells it.
constexpr std::string_view nameOf(VoxelType type) {
    constexpr std::array<std::string_view, kVoxelTypeCount> kNames{"uint8", "int8",   "uint16", "int16",   "uint32",
                                                                   "int32", "uint64", "int64",  "float32", "float64"};
    return kNames[static_cast<std::size_t>(type)];
}

template <class T>
bool isFinite([[maybe_unused]] T value) {
    if constexpr (std::is_floating_point_v<T>) {
        return std::isfinite(value);
    } else {
        return true;
    }
}

} // namespace tarn
