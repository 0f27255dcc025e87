#include "core/measure/label_statistics.hpp"

namespace tarn {
namespace {

/// Welford's update, which keeps a small deviation accurate beside a large mean. `deviation` holds the sum of squares.
void addValue(LabelStatistics& row, double value) {
    row.range = row.valueCount == 0 ? ValueRange{value, value}
                                    : ValueRange{std::min(row.range.low, value), std::max(row.range.high, value)};
    const double difference = value - row.mean;
    row.mean += difference / static_cast<double>(++row.valueCount);
    row.deviation += difference * (value - row.mean);
}

} // namespace

std::vector<LabelStatistics> measureLabels(const LabelMap& labels, const Grid& grid,
                                           const std::optional<Volume>& image) {
    std::map<Label, LabelStatistics> byLabel;
    labels.forEachRowRun(0, grid.extent.voxelCount(), [&](const Index3& first, int length, Label label) {
        LabelStatistics& row = byLabel[label];
        row.voxels += length;
        row.centroid = row.centroid + (centreOf(first) + Vec3((length - 1) / 2.0, 0, 0)) * length;
        if (image) {
            image->visit([&](auto voxels) {
                for (const auto value : voxels.subspan(grid.extent.offset(first), length)) {
                    if (isFinite(value)) {
                        addValue(row, static_cast<double>(value));
                    }
                }
            });
        }
    });
    std::vector<LabelStatistics> rows;
    for (const auto& [label, bounds] : labels.bounds()) {
        LabelStatistics& row = rows.emplace_back(byLabel[label]);
        row.label = label;
        row.bounds = bounds;
        row.millilitres = static_cast<double>(row.voxels) * grid.voxelMillilitres();
        row.centroid = grid.toPatient(row.centroid * (1 / static_cast<double>(row.voxels)));
        row.deviation = row.valueCount > 0 ? std::sqrt(row.deviation / static_cast<double>(row.valueCount)) : 0;
    }
    return rows;
}

} // namespace tarn
