#pragma once

#include <cstdint>

namespace tarn {

/// Which voxels a file gives, and in what order. The releases that wrote projects of versions 1 and 2 misread some
/// files, and such a project's labels fit only that reading.
enum class Reading : std::uint8_t { Current, Former };

} // namespace tarn
