#include "core/io/tables/tables.hpp"

#include "core/io/files/text_table.hpp"
#include "core/volume/text.hpp"

namespace tarn {

std::string scoresCsv(std::span<const ParcelScores> rows) {
    std::string text = "k,adjacent,boundary,jaggedness,balance,homogeneity\n";
    for (const ParcelScores& row : rows) {
        text += std::to_string(row.parcels);
        for (const std::optional<double>& score :
             {row.adjacent, row.boundary, {row.jaggedness}, {row.balance}, row.homogeneity}) {
            text += ',' + (score ? exactText(*score) : "");
        }
        text += '\n';
    }
    return text;
}

std::string timeCoursesCsv(const std::vector<std::vector<double>>& courses, double frameSeconds) {
    std::string text = "frame,seconds";
    for (std::size_t parcel = 1; parcel <= courses.size(); ++parcel) {
        text += ",parcel_" + std::to_string(parcel);
    }
    for (std::size_t frame = 0; !courses.empty() && frame < courses.front().size(); ++frame) {
        text += '\n' + std::to_string(frame) + ',' + roundedText(static_cast<double>(frame) * frameSeconds);
        for (const std::vector<double>& course : courses) {
            text += ',' + exactText(course[frame]);
        }
    }
    return text + '\n';
}

std::string statisticsCsv(std::span<const ObjectMeasures> rows, const LabelStyles& styles) {
    std::string text =
        "label,name,voxels,millilitres,mean,deviation,min,max,centroid_l,centroid_p,centroid_s,x_min,x_"
        "max,y_min,y_max,z_min,z_max,diameter_mm,axial_diameter_mm,perpendicular_mm,surface_mm2,sphericity";
    const bool hasPeaks = std::ranges::any_of(rows, [](const ObjectMeasures& row) { return row.peak.has_value(); });
    text += hasPeaks ? ",suv_peak\n" : "\n";
    for (const auto& [row, diameters, mesh, peak] : rows) {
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
        for (const double value : {diameters.longest.millimetres, diameters.axial.millimetres,
                                   diameters.perpendicular.millimetres, mesh.squareMillimetres, mesh.sphericity()}) {
            text += ',' + roundedText(value);
        }
        text += (hasPeaks ? "," : "") + (peak ? roundedText(*peak) : "") + '\n';
    }
    return text;
}

} // namespace tarn
