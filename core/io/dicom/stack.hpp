#pragma once

#include "core/io/dicom/series.hpp"
#include "core/document/scan.hpp"

namespace tarn::dicom {

/// Reads a series as a volume. Slices that are tilted, unevenly spaced or missing are resampled to a true grid.
[[nodiscard]] Scan readSeries(const Series& series, Progress& progress);

} // namespace tarn::dicom
