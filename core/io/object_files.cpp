#include "core/io/object_files.hpp"

#include "core/io/files/text_table.hpp"
#include "core/volume/error.hpp"
#include "core/volume/text.hpp"

namespace tarn {

bool isLabelTableName(const std::filesystem::path& path) {
    return formatOf(path).labelTableText != nullptr;
}

LabelStyles readLabelTable(const std::filesystem::path& path) {
    return concerning(path, [&] { return parseLabelTable(readText(path)); });
}

void writeLabelTable(const std::filesystem::path& path, const LabelStyles& styles) {
    writeWhole(path, isLabelTableName(path) ? formatOf(path).labelTableText(styles) : snapLabelsText(styles));
}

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
