#include "core/measure/label_fit.hpp"

#include <cmath>

namespace tarn {

std::optional<double> borderContrast(const LabelMap& labels, const Volume& image) {
    constexpr std::size_t kFewestEnds = 400;
    constexpr std::size_t kMostRuns = 50'000;
    const Extent& extent = image.extent();
    const Vec3& spacing = image.grid().spacing;
    // Runs end along the first axis. A step spans about 3 mm in a body scan, since borders are drawn no more exactly.
    const int reach = std::clamp(static_cast<int>(std::lround(1.5 / spacing[0])), 1, 3);
    const std::size_t stride = labels.runCount() / kMostRuns + 1;

    double wins = 0;
    double losses = 0;
    const auto stepAt = [&](Index3 voxel, int x) {
        voxel[0] = x - reach;
        const double before = image.valueAt(extent.offset(extent.clamp(voxel)));
        voxel[0] = x + reach - 1;
        return std::abs(image.valueAt(extent.offset(extent.clamp(voxel))) - before);
    };
    std::size_t seen = 0;
    labels.forEachRowRun(0, extent.voxelCount(), [&](const Index3& first, int length, Label) {
        if (seen++ % stride != 0) {
            return;
        }
        for (const int border : {first[0], first[0] + length}) {
            for (const int off : {border - 3 * reach, border + 3 * reach}) {
                if (std::min(border, off) > 0 && std::max(border, off) < extent[0]) {
                    wins += stepAt(first, border) > stepAt(first, off) ? 1 : 0;
                    losses += stepAt(first, border) < stepAt(first, off) ? 1 : 0;
                }
            }
        }
    });
    return wins + losses >= kFewestEnds ? std::optional(wins / std::max(losses, 1.0)) : std::nullopt;
}

bool seemsMisplaced(const LabelMap& labels, const Volume& image) {
    constexpr double kLeastContrast = 1.2;
    return borderContrast(labels, image).value_or(kLeastContrast) < kLeastContrast;
}

} // namespace tarn
