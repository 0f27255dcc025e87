#pragma once

#include "core/document/scan.hpp"
#include "core/volume/progress.hpp"

namespace tarn {

/// PNG, JPEG or BMP.
[[nodiscard]] Scan readPicture(const std::filesystem::path& path, Progress& progress);

} // namespace tarn
