#pragma once

#include "core/document/scan.hpp"
#include "core/io/files/reading.hpp"
#include "core/system/output_file.hpp"
#include "core/volume/progress.hpp"

namespace tarn {

/// Each page is a slice. Thumbnails are skipped, and the channels and times of ImageJ, OME or tifffile become frames.
[[nodiscard]] Scan readTiff(const std::filesystem::path& path, Progress& progress);
[[nodiscard]] Scan readTiffAs(const std::filesystem::path& path, Reading reading, Progress& progress);

void writeTiff(OutputFile& file, const Volume& volume, const Provenance& provenance, Progress& progress);

} // namespace tarn
