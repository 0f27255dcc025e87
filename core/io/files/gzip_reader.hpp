#pragma once

#include "core/system/raw_file.hpp"

#include <memory>

struct inflate_state; // NOLINT(readability-identifier-naming): ISA-L's

namespace tarn {

/// The content of a gzip file, which may have several members. What follows the last is ignored, as gzip does.
class GzipReader {
public:
    GzipReader();
    GzipReader(GzipReader&&) noexcept;
    GzipReader& operator=(GzipReader&&) noexcept;
    GzipReader(const GzipReader&) = delete;
    GzipReader& operator=(const GzipReader&) = delete;
    ~GzipReader();

    [[nodiscard]] static bool startsMember(std::span<const std::byte> bytes);

    /// The next bytes of `file`, which is the same each time. Fewer than asked for only at the end. Throws Error if it
    /// is damaged or cut short.
    std::size_t read(const RawFile& file, std::span<std::byte> bytes);

private:
    /// Returns what is waiting to be decoded.
    std::span<const std::byte> refill(const RawFile& file);

    std::unique_ptr<inflate_state> state_;
    std::vector<std::byte> input_;
    std::size_t offset_ = 0;
};

} // namespace tarn
