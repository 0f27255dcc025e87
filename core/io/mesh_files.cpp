#include "core/io/mesh_files.hpp"

#include "core/volume/error.hpp"
#include "core/volume/text.hpp"

namespace tarn {

void requireWritableMesh(const std::filesystem::path& path) {
    if (formatOf(path).meshBytes == nullptr) {
        throw FileError(path, "cannot be written: the name must end in one of " + listed(meshExtensions()));
    }
    const OutputFile trial(path);
}

void writeMeshes(const std::filesystem::path& path, std::span<const Mesh> meshes, const LabelStyles& styles) {
    requireWritableMesh(path);
    writeWhole(path, formatOf(path).meshBytes(meshes, styles));
}

} // namespace tarn
