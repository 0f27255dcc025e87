#include "core/volume/buffer.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <cstdlib>
#include <new>

namespace tarn {
namespace {

constexpr std::size_t kHugePage = std::size_t{2} << 20;

bool isMapped([[maybe_unused]] std::size_t bytes) {
#ifdef TARN_SANITISED
    return false; // The sanitiser guards only the heap.
#else
    return bytes >= kHugePage;
#endif
}

/// Only an aligned range can be backed by huge pages, so this maps more than it needs and returns both ends.
void* mapHugePages(std::size_t bytes) {
    std::size_t space = bytes + kHugePage;
    void* const mapping = mmap(nullptr, space, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (mapping == MAP_FAILED) {
        return nullptr;
    }
    void* aligned = mapping;
    std::align(kHugePage, bytes, aligned, space);
    if (aligned != mapping) {
        munmap(mapping, bytes + kHugePage - space);
    }
    munmap(static_cast<std::byte*>(aligned) + bytes, space - bytes);
    madvise(aligned, bytes, MADV_HUGEPAGE);
    return aligned;
}

/// A multiple of every base page size in use.
std::size_t mappedSize(std::size_t bytes) {
    constexpr std::size_t kPage = std::size_t{64} << 10;
    return (bytes + kPage - 1) / kPage * kPage;
}

} // namespace

std::unique_ptr<void, FreeZeroed> allocateZeroed(std::size_t bytes) {
    if (bytes >= 8 * kHugePage) {
        requireMemory(static_cast<double>(bytes), "the next step");
    }
    void* const memory =
        isMapped(bytes) ? mapHugePages(mappedSize(bytes)) : std::calloc(std::max<std::size_t>(bytes, 1), 1);
    if (memory == nullptr) {
        throw std::bad_alloc();
    }
    return {memory, FreeZeroed{bytes}};
}

void FreeZeroed::operator()(void* memory) const {
    if (isMapped(bytes)) {
        munmap(memory, mappedSize(bytes));
    } else {
        std::free(memory);
    }
}

} // namespace tarn
