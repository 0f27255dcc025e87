#pragma once

#include "core/system/output_file.hpp"
#include "core/volume/progress.hpp"

#include <functional>
#include <initializer_list>
#include <iosfwd>
#include <span>

namespace tarn {

enum class Compression : std::uint8_t { None, Gzip, Zlib };

using ByteSink = std::function<void(std::span<const std::byte>)>;

/// Passes on `parts` as one stream.
void compress(std::initializer_list<std::span<const std::byte>> parts, Compression compression, const ByteSink& sink,
              Progress& progress);
void compress(std::initializer_list<std::span<const std::byte>> parts, Compression compression, OutputFile& file,
              Progress& progress);

/// Fills `bytes` from a zlib or gzip stream. Throws Error if that is damaged or holds less.
void decompress(std::istream& stream, std::span<std::byte> bytes, Progress& progress);

/// The CRC-32 of `bytes`, after those whose CRC-32 is `before`.
[[nodiscard]] std::uint32_t crc32Of(std::span<const std::byte> bytes, std::uint32_t before = 0);

} // namespace tarn
