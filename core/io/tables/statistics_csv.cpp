#include "core/io/tables/statistics_csv.hpp"

#include "core/io/files/text_table.hpp"
#include "core/volume/text.hpp"

namespace tarn {

std::string statisticsCsv(std::span<const LabelStatistics> rows, const LabelStyles& styles) {
    std::string text = "label,name,voxels,millilitres,mean,deviation,min,max,centroid_l,centroid_p,centroid_s,x_min,x_"
                       "max,y_min,y_max,z_min,z_max\n";
    for (const LabelStatistics& row : rows) {
        text += std::to_string(row.label) + ',' + csvText(singleLine(styleOf(styles, row.label).name)) + ',' +
                std::to_string(row.voxels) + ',' + exactText(row.millilitres);
        for (const double value : {row.mean, row.deviation, row.range.low, row.range.high}) {
            text += ',' + (row.valueCount > 0 ? exactText(value) : "");
        }
        for (const double millimetres : row.centroid.values) {
            text += ',' + exactText(millimetres);
        }
        for (std::size_t axis = 0; axis < 3; ++axis) {
            text += ',' + std::to_string(row.bounds.lower[axis]) + ',' + std::to_string(row.bounds.upper[axis] - 1);
        }
        text += '\n';
    }
    return text;
}

} // namespace tarn
