#pragma once

#include "core/system/descriptor.hpp"

#include <cstdint>
#include <filesystem>
#include <span>
#include <string_view>

namespace tarn {

/// A file that appears only when it is complete. Where the file system allows, it has no name until then, so that not
/// even a crash leaves anything behind. commit() puts it in place. Every failure throws a FileError.
class OutputFile {
public:
    explicit OutputFile(std::filesystem::path path);
    ~OutputFile();

    [[nodiscard]] const std::filesystem::path& path() const { return path_; }
    /// For a library that writes by itself. It stays this object's to close.
    [[nodiscard]] int descriptor() const { return *descriptor_; }

    void write(std::span<const std::byte> bytes);
    void write(std::string_view text) { write(std::as_bytes(std::span(text))); }

    /// Threads may call it at once. It leaves the position of write() alone.
    void writeAt(std::size_t offset, std::span<const std::byte> bytes);
    /// Waits until the disk has taken everything. With several outputs, flush all before committing any.
    void flush();
    void commit();

private:
    [[noreturn]] void fail() const;

    std::filesystem::path path_;
    /// Where `path_` leads once links are followed.
    std::filesystem::path target_;
    std::filesystem::path temporary_;
    Descriptor descriptor_;
    bool named_ = false;
};

void writeWhole(const std::filesystem::path& path, std::string_view bytes);

} // namespace tarn
