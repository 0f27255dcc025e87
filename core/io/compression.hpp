#pragma once

#include "core/volume/progress.hpp"

#include <functional>
#include <initializer_list>
#include <iosfwd>
#include <span>

namespace tarn {

enum class Compression : std::uint8_t { None, Gzip, Zlib };

using ByteSink = std::function<void(std::span<const std::byte>)>;

/// Passes `parts` to `sink` as one stream.
void compress(std::initializer_list<std::span<const std::byte>> parts, Compression compression, const ByteSink& sink,
              Progress& progress);

/// Fills `bytes` from a zlib or gzip stream. Throws Error if that is damaged or holds less.
void decompress(std::istream& stream, std::span<std::byte> bytes, Progress& progress);

} // namespace tarn
