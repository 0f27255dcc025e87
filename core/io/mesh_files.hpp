#pragma once

#include "core/document/label_table.hpp"

#include <filesystem>

namespace tarn {

/// One label's closed surface, in patient millimetres (LPS). Its triangles run anticlockwise seen from outside.
struct Mesh {
    Label label = 0;
    std::vector<std::array<float, 3>> points;
    std::vector<std::array<std::uint32_t, 3>> triangles;
};

[[nodiscard]] std::vector<std::string> meshExtensions();
/// Throws FileError unless the extension is one of those and the file can be created.
void requireWritableMesh(const std::filesystem::path& path);
void writeMeshes(const std::filesystem::path& path, std::span<const Mesh> meshes, const LabelStyles& styles);

} // namespace tarn
