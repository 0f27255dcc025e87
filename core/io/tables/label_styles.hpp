#pragma once

#include "core/document/label_table.hpp"

// Label names and colours: ITK-SNAP's description file (.txt, .label), and 3D Slicer's colour table (.ctbl, .csv).
namespace tarn {

/// The content tells the three formats apart. Label 0 is left out. Throws Error, naming the line.
[[nodiscard]] LabelStyles parseLabelTable(std::string_view text);

[[nodiscard]] std::string snapLabelsText(const LabelStyles& styles);
[[nodiscard]] std::string slicerColoursText(const LabelStyles& styles);
[[nodiscard]] std::string slicerCsvText(const LabelStyles& styles);

} // namespace tarn
