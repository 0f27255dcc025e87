#pragma once

#include "core/io/arrays/array_formats.hpp"
#include "core/system/output_file.hpp"

namespace tarn {

[[nodiscard]] OpenArray openNpy(const std::filesystem::path& path, const std::string& dataset);
[[nodiscard]] std::unique_ptr<ArrayWriter> createNpy(const WriteRequest& request);
void writeNpy(OutputFile& file, const Volume& volume, const Provenance& provenance, Progress& progress);

/// NumPy's .npy files. The last axis of the array is x.
inline constexpr ChunkedFormat kNpy{.open = openNpy, .create = createNpy};

} // namespace tarn
