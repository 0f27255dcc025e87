#pragma once

#include "core/document/scan.hpp"
#include "core/volume/progress.hpp"

namespace tarn {

/// PNG, JPEG or BMP. One with a palette gives its indices, unless that is all grey.
[[nodiscard]] Scan readPicture(const std::filesystem::path& path, Progress& progress);
/// Always its brightness.
[[nodiscard]] Scan readPictureAsShown(const std::filesystem::path& path);

} // namespace tarn
