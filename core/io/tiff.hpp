#pragma once

#include "core/io/scan.hpp"
#include "core/volume/progress.hpp"

namespace tarn {

/// Each page is a slice. Thumbnails are skipped, and the channels and times of an ImageJ hyperstack become frames.
[[nodiscard]] Scan readTiff(const std::filesystem::path& path, Progress& progress);

} // namespace tarn
