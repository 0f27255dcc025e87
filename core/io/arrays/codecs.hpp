#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

namespace tarn {

/// How the bytes of a chunk are packed. Gzip also takes a zlib stream.
enum class Codec : std::uint8_t { Gzip, Zstd, Blosc, Crc32c };

/// Throws Error, naming the codec, if it is none of those.
[[nodiscard]] Codec codecNamed(const std::string& name);

/// Undoes `codecs`, last first. Throws Error unless that gives exactly `size` bytes.
[[nodiscard]] std::vector<std::byte> decodeChunk(std::vector<std::byte> stored, std::span<const Codec> codecs,
                                                 std::size_t size);

[[nodiscard]] std::vector<std::byte> packWithZstd(std::span<const std::byte> bytes);

} // namespace tarn
