#pragma once

#include "core/document/scan.hpp"
#include "core/volume/progress.hpp"

namespace tarn {

/// FreeSurfer's .mgh, or .mgz if it is compressed.
[[nodiscard]] Scan readMgh(const std::filesystem::path& path, Progress& progress);

} // namespace tarn
