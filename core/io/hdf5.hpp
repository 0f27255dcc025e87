#pragma once

#include "core/document/scan.hpp"
#include "core/volume/progress.hpp"

namespace tarn {

/// A dataset of an HDF5 file. Without a name, the file has to have just one. The last axis is x.
[[nodiscard]] Scan readHdf5(const std::filesystem::path& path, const std::string& dataset, Progress& progress);

} // namespace tarn
