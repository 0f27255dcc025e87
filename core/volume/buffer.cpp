#include "core/volume/buffer.hpp"

#include "core/system/memory.hpp"

#include <algorithm>
#include <cstdlib>
#include <new>

namespace tarn {
namespace {

bool isMapped([[maybe_unused]] std::size_t bytes) {
#ifdef TARN_SANITISED
    return false; // The sanitiser guards only the heap.
#else
    return bytes >= kHugePage;
#endif
}

} // namespace

std::unique_ptr<void, FreeZeroed> allocateZeroed(std::size_t bytes) {
    if (bytes >= 8 * kHugePage) {
        requireMemory(static_cast<double>(bytes), "the next step");
    }
    void* const memory = isMapped(bytes) ? mapHugePages(bytes) : std::calloc(std::max<std::size_t>(bytes, 1), 1);
    if (memory == nullptr) {
        throw std::bad_alloc();
    }
    return {memory, FreeZeroed{bytes}};
}

void FreeZeroed::operator()(void* memory) const {
    if (isMapped(bytes)) {
        unmapHugePages(memory, bytes);
    } else {
        std::free(memory);
    }
}

} // namespace tarn
