#pragma once

#include "core/document/scan.hpp"
#include "core/system/output_file.hpp"
#include "core/volume/progress.hpp"

namespace tarn {

[[nodiscard]] Scan readMetaImage(const std::filesystem::path& path, Progress& progress);
void writeMetaImage(OutputFile& file, const Volume& volume, const Provenance& provenance, Progress& progress);

} // namespace tarn
