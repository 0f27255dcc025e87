#include "core/io/tables/parcel_tables.hpp"

#include "core/volume/text.hpp"

namespace tarn {

std::string scoresCsv(std::span<const ParcelScores> rows) {
    std::string text = "k,adjacent,boundary,jaggedness,balance\n";
    for (const ParcelScores& row : rows) {
        text += std::to_string(row.parcels);
        for (const std::optional<double>& score : {row.adjacent, row.boundary, {row.jaggedness}, {row.balance}}) {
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

} // namespace tarn
