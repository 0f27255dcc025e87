#include "core/io/label_tables.hpp"

#include "core/io/files/text_table.hpp"
#include "core/volume/error.hpp"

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

} // namespace tarn
