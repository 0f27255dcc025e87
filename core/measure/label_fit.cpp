#include "core/measure/label_fit.hpp"

#include <cmath>

namespace tarn {
namespace {

/// For steps of `reach` voxels to each side, along the first axis, where runs end.
std::optional<double> contrastAt(int reach, const LabelMap& labels, const Volume& image) {
    constexpr std::size_t kFewestEnds = 200;
    constexpr std::size_t kMostRuns = 50'000;
    const Extent& extent = image.extent();
    const std::size_t stride = labels.runCount() / kMostRuns + 1;
    const auto stepAt = [&](Index3 voxel, int x) {
        voxel[0] = x - reach;
        const double before = image.valueAt(extent.offset(extent.clamp(voxel)));
        voxel[0] = x + reach - 1;
        return std::abs(image.valueAt(extent.offset(extent.clamp(voxel))) - before);
    };

    double wins = 0;
    double losses = 0;
    std::size_t seen = 0;
    labels.forEachRowRun(0, extent.voxelCount(), [&](const Index3& first, int length, Label) {
        if (seen++ % stride != 0 || length <= 4 * reach) {
            return;
        }
        for (const auto& [border, inwards] : {std::pair(first[0], 1), {first[0] + length, -1}}) {
            if (border > 0 && border < extent[0]) {
                const double excess = stepAt(first, border) - stepAt(first, border + 3 * reach * inwards);
                wins += excess > 0 ? 1 : 0;
                losses += excess < 0 ? 1 : 0;
            }
        }
    });
    return wins + losses >= kFewestEnds ? std::optional(wins / std::max(losses, 1.0)) : std::nullopt;
}

} // namespace

std::optional<double> borderContrast(const LabelMap& labels, const Volume& image) {
    // Steps of about 3 and 6 mm in a body scan, since borders are drawn no more exactly.
    const int reach = static_cast<int>(std::lround(std::clamp(1.5 / image.grid().spacing[0], 1.0, 3.0)));
    return std::max(contrastAt(reach, labels, image), contrastAt(2 * reach, labels, image));
}

bool seemsMisplaced(const LabelMap& labels, const Volume& image) {
    constexpr double kLeastContrast = 1.35;
    return borderContrast(labels, image).value_or(kLeastContrast) < kLeastContrast;
}

} // namespace tarn
