#pragma once

#include "core/system/descriptor.hpp"

#include <cstddef>
#include <filesystem>
#include <span>
#include <vector>

namespace tarn {

/// Throws Error with the system's reason unless `path` is a readable file with something in it.
void requireReadable(const std::filesystem::path& path);

/// A file that is read at any offset, by any number of threads. Every failure throws a FileError.
class RawFile {
public:
    explicit RawFile(std::filesystem::path path);

    [[nodiscard]] std::size_t size() const { return size_; }
    void read(std::size_t offset, std::span<std::byte> bytes) const;
    [[nodiscard]] std::vector<std::byte> read(std::size_t offset, std::size_t count) const;

private:
    void requireWithin(std::size_t offset, std::size_t count) const;

    std::filesystem::path path_;
    Descriptor descriptor_;
    std::size_t size_ = 0;
};

} // namespace tarn
