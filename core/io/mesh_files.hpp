#pragma once

#include "core/io/formats.hpp"

namespace tarn {

/// Throws FileError unless the extension is one of meshExtensions() and the file can be created.
void requireWritableMesh(const std::filesystem::path& path);

void writeMeshes(const std::filesystem::path& path, std::span<const Mesh> meshes, const LabelStyles& styles);

} // namespace tarn
