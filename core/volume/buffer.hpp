#pragma once

#include "core/volume/memory.hpp"

#include <cstddef>
#include <memory>
#include <span>
#include <type_traits>

namespace tarn {

struct FreeZeroed {
    std::size_t bytes = 0;
    void operator()(void* memory) const;
};

/// Zeroed memory, on huge pages if it is large. Throws Error if a large request would not fit.
[[nodiscard]] std::unique_ptr<void, FreeZeroed> allocateZeroed(std::size_t bytes);

/// A zeroed array of fixed size for per-voxel data. Unlike std::vector, it checks that memory is there before taking
/// it, does not touch pages until they are used, and can be counted on a MemoryMeter, which must outlive it.
template <class T>
class Buffer {
    static_assert(std::is_trivially_copyable_v<T> && alignof(T) <= alignof(std::max_align_t));

public:
    Buffer() = default;

    explicit Buffer(std::size_t count, MemoryMeter* meter = nullptr)
        : memory_(allocateZeroed(count * sizeof(T))), charge_(meter, count * sizeof(T)) {}

    [[nodiscard]] std::size_t size() const { return memory_ ? memory_.get_deleter().bytes / sizeof(T) : 0; }
    [[nodiscard]] bool empty() const { return size() == 0; }
    [[nodiscard]] T* data() { return static_cast<T*>(memory_.get()); }
    [[nodiscard]] const T* data() const { return static_cast<const T*>(memory_.get()); }
    [[nodiscard]] T* begin() { return data(); }
    [[nodiscard]] const T* begin() const { return data(); }
    [[nodiscard]] T* end() { return data() + size(); }
    [[nodiscard]] const T* end() const { return data() + size(); }
    T& operator[](std::size_t index) { return data()[index]; }
    const T& operator[](std::size_t index) const { return data()[index]; }

private:
    std::unique_ptr<void, FreeZeroed> memory_;
    MemoryMeter::Charge charge_;
};

} // namespace tarn
