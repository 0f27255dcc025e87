#pragma once

#include "core/volume/progress.hpp"

#include <filesystem>
#include <memory>
#include <span>

struct gzFile_s; // NOLINT(readability-identifier-naming): zlib's

namespace tarn {

/// Reads a file from start to end, through gzip if it is compressed.
class InputFile {
public:
    explicit InputFile(const std::filesystem::path& path);

    /// Throws Error if the file ends first.
    void read(std::span<std::byte> bytes);
    void read(std::span<std::byte> bytes, Progress& progress);
    /// Up to the end, where it also checks the checksum.
    [[nodiscard]] std::string readRest();
    void skipTo(std::size_t offset);

    /// Throws Error if the file is too small to hold `bytes` more. Call it before allocating room for them.
    void requireRemaining(double bytes);

    /// Reads on to the end, where gzip keeps its checksum.
    void verifyChecksum();

private:
    struct Close {
        void operator()(gzFile_s* file) const;
    };

    std::size_t readSome(std::span<std::byte> bytes);

    std::unique_ptr<gzFile_s, Close> file_;
    std::uintmax_t storedBytes_ = 0;
};

} // namespace tarn
