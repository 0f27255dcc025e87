#pragma once

#include "core/document/scan.hpp"
#include "core/volume/progress.hpp"

namespace tarn {

/// PNG, JPEG or BMP. A PNG with a palette gives its indices, unless it is a grey picture.
[[nodiscard]] Scan readPicture(const std::filesystem::path& path, Progress& progress);
/// Always its brightness.
[[nodiscard]] Scan readPictureAsShown(const std::filesystem::path& path);

} // namespace tarn
