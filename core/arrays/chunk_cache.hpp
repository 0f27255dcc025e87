#pragma once

#include "core/arrays/array_source.hpp"

namespace tarn {

/// Reads `source` in whole chunks, and keeps the most recently used ones up to `bytes`. An array that is not stored in
/// chunks is given some.
[[nodiscard]] SharedArray withChunkCache(SharedArray source, std::size_t bytes);

} // namespace tarn
