#pragma once

#include "core/io/formats.hpp"
#include "core/io/tables/tables.hpp"

namespace tarn {

[[nodiscard]] bool isLabelTableName(const std::filesystem::path& path);
[[nodiscard]] LabelStyles readLabelTable(const std::filesystem::path& path);
/// The extension chooses the format. Any other gives ITK-SNAP's.
void writeLabelTable(const std::filesystem::path& path, const LabelStyles& styles);

/// Throws FileError unless the extension is one of meshExtensions() and the file can be created.
void requireWritableMesh(const std::filesystem::path& path);

void writeMeshes(const std::filesystem::path& path, std::span<const Mesh> meshes, const LabelStyles& styles);

} // namespace tarn
