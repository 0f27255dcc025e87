#pragma once

#include "core/document/scan.hpp"
#include "core/system/output_file.hpp"
#include "core/volume/progress.hpp"

// NumPy's .npy files. The last axis of the array is x.
namespace tarn {

[[nodiscard]] Scan readNpy(const std::filesystem::path& path, Progress& progress);
void writeNpy(OutputFile& file, const Volume& volume, const Provenance& provenance, Progress& progress);

} // namespace tarn
