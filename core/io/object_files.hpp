#pragma once

#include "core/io/formats.hpp"
#include "core/io/tables/tables.hpp"

namespace tarn {

[[nodiscard]] bool isLabelTableName(const std::filesystem::path& path);
[[nodiscard]] LabelStyles readLabelTable(const std::filesystem::path& path,
                                         std::vector<std::string>* notices = nullptr);
/// The table that BIDS gives a file named like "sub-01_desc-aseg_dseg.nii.gz": beside it, or further up in its data
/// set.
[[nodiscard]] std::optional<std::filesystem::path> bidsTableFor(const std::filesystem::path& labels);
/// The extension chooses the format. Any other gives ITK-SNAP's.
void writeLabelTable(const std::filesystem::path& path, const LabelStyles& styles);

/// Throws FileError unless the extension is one of meshExtensions() and the file can be created.
void requireWritableMesh(const std::filesystem::path& path);

void writeMeshes(const std::filesystem::path& path, std::span<const Mesh> meshes, const LabelStyles& styles);

/// Makes `folder`, and gives each object a file in it that is named after it. Throws FileError if the folder holds
/// anything, since that would later be taken for one of the objects.
[[nodiscard]] std::map<Label, std::filesystem::path> filesForObjects(const std::filesystem::path& folder,
                                                                     const std::map<Label, std::size_t>& objects,
                                                                     const LabelStyles& styles,
                                                                     std::string_view extension);

/// An STL file for each, in a new or empty folder.
void writeMeshFiles(const std::filesystem::path& folder, std::span<const Mesh> meshes, const LabelStyles& styles);

} // namespace tarn
