#pragma once

#include "core/io/arrays/array_formats.hpp"
#include "core/system/output_file.hpp"

namespace tarn {

[[nodiscard]] OpenArray openNpy(const std::filesystem::path& path, const std::string& dataset,
                                Reading reading = Reading::Current);
[[nodiscard]] OpenArray openNpz(const std::filesystem::path& path, const std::string& dataset, Reading reading);
[[nodiscard]] std::unique_ptr<ArrayWriter> createNpy(const WriteRequest& request);
void writeNpy(OutputFile& file, const Volume& volume, const Provenance& provenance, Progress& progress);

/// NumPy's .npy files. The last axis of the array is x.
inline constexpr ChunkedFormat kNpy{.open = openNpy, .create = createNpy};
/// Archives of those, by name.
inline constexpr ChunkedFormat kNpz{.open = openNpz, .create = nullptr, .hasDatasets = true};

} // namespace tarn
