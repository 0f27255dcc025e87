#pragma once

#include "core/io/formats.hpp"
#include "core/io/tables/label_styles.hpp"

namespace tarn {

[[nodiscard]] bool isLabelTableName(const std::filesystem::path& path);
[[nodiscard]] LabelStyles readLabelTable(const std::filesystem::path& path);
/// The extension chooses the format. Any other gives ITK-SNAP's.
void writeLabelTable(const std::filesystem::path& path, const LabelStyles& styles);

} // namespace tarn
