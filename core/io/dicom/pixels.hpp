#pragma once

#include "core/io/dicom/slice.hpp"

namespace tarn::dicom {

/// The stored values of every frame of a file, decompressed, with the channels of a pixel side by side.
[[nodiscard]] Buffer<std::byte> decodePixels(const std::filesystem::path& file, const Layout& layout);

} // namespace tarn::dicom
