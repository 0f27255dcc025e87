#pragma once

#include "core/document/scan.hpp"
#include "core/system/output_file.hpp"
#include "core/volume/progress.hpp"

namespace tarn {

/// NIfTI-1, NIfTI-2 and Analyze 7.5, as one file or a pair, in either byte order, with or without gzip.
///
/// This uses the reference library rather than ITK 5.2, which refuses NIfTI-2 and skewed transforms, turns NaN into 0
/// and reads a truncated file without complaint.
[[nodiscard]] Scan readNifti(const std::filesystem::path& path, Progress& progress);

/// NIfTI-1, or NIfTI-2 if an axis is too long for it.
void writeNifti(OutputFile& file, const Volume& volume, const Provenance& provenance, Progress& progress);
void writeGzippedNifti(OutputFile& file, const Volume& volume, const Provenance& provenance, Progress& progress);

} // namespace tarn
