#pragma once

#include <filesystem>

namespace tarn::ui {

/// The head MRI that a bundle carries, or else where Debian's package mricron-data would have it.
[[nodiscard]] std::filesystem::path sampleScan();

} // namespace tarn::ui
