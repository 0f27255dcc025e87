#pragma once

#include "core/document/label_table.hpp"

#include <filesystem>

// Label names and colours: ITK-SNAP's description file (.txt, .label), and 3D Slicer's colour table (.ctbl, .csv).
namespace tarn {

[[nodiscard]] std::vector<std::string> labelTableExtensions();
[[nodiscard]] bool isLabelTableName(const std::filesystem::path& path);

/// The content tells the three formats apart. Label 0 is left out. Throws Error, naming the line.
[[nodiscard]] LabelStyles parseLabelTable(std::string_view text);
[[nodiscard]] LabelStyles readLabelTable(const std::filesystem::path& path);

/// The extension chooses the format.
void writeLabelTable(const std::filesystem::path& path, const LabelStyles& styles);

} // namespace tarn
