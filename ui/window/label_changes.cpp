#include "ui/window/label_changes.hpp"

#include "core/volume/display_units.hpp"
#include "ui/model/qt_conversions.hpp"

#include <cmath>

namespace tarn::ui {

QString changesText(const Layers& before, const Layers& after, const LabelTable& table, const Grid& grid) {
    constexpr std::size_t kMostNamed = 3;
    std::map<Label, double> gains;
    for (const auto& [labels, sign] : {std::pair(&before, -1.0), {&after, 1.0}}) {
        for (const auto& [object, count] : voxelCountsOf(*labels)) {
            gains[object] += sign * static_cast<double>(count);
        }
    }
    std::erase_if(gains, [](const auto& entry) { return entry.second == 0; });
    std::vector<std::pair<Label, double>> changes(gains.begin(), gains.end());
    std::ranges::stable_sort(changes, std::greater(), [](const auto& change) { return std::abs(change.second); });

    QStringList parts;
    for (const auto& [object, voxels] : std::span(changes).first(std::min(changes.size(), kMostNamed))) {
        const DisplayUnit unit = volumeUnitFor(grid);
        const double amount = std::abs(voxels) * grid.voxelMillilitres() / unit.size;
        parts << QString("%1 %2%3 %4")
                     .arg(toQt(table.style(object).name), voxels > 0 ? "+" : "−",
                          amount >= 10 ? QString::number(amount, 'f', 0) : QString::number(amount, 'g', 2), unit.name);
    }
    if (changes.size() > kMostNamed) {
        parts << tr("and %1 more").arg(changes.size() - kMostNamed);
    }
    return parts.join(", ");
}

} // namespace tarn::ui
