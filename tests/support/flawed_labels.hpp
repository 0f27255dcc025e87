#pragma once

#include "tests/support/volumes.hpp"

namespace tarn::test {

/// Three organs in a row, and labels of them as a model might leave them. The liver's lacks a piece on one side, and
/// leaks into the dark on another. The stomach touches it, and the spleen lies apart and has no label.
struct FlawedLabels {
    static constexpr Label kLiver = 5;
    static constexpr Label kStomach = 6;
    static constexpr Index3 kInMissing{15, 32, 24};
    static constexpr Index3 kInLeak{30, 54, 24};
    static constexpr Index3 kInStomach{58, 32, 24};
    static constexpr Index3 kInSpleen{84, 32, 24};

    Extent extent{100, 64, 48};
    LabelMap liver = ballAt(extent, {30, 32, 24}, 18, kLiver);
    LabelMap stomach = ballAt(extent, kInStomach, 11, kStomach).painted(liver, 0);
    LabelMap spleen = ballAt(extent, kInSpleen, 9, 7);
    LabelMap missing = liver.within(ballAt(extent, {12, 32, 24}, 10));
    LabelMap leak = ballAt(extent, {30, 50, 24}, 9, kLiver).painted(liver, 0);
    LabelMap labels = liver.painted(missing, 0).under(leak).under(stomach);
    Volume image = scanOf(liver.under(stomach).under(spleen));

    [[nodiscard]] LabelMap dab(const Index3& voxel, Label label) const {
        return LabelMap::fromBox(extent, {voxel - Index3{1, 1, 0}, voxel + Index3{2, 2, 1}}, label);
    }

    /// How much of `part` is in `object`, from 0 to 1.
    [[nodiscard]] static double shareOf(const LabelMap& part, const LabelMap& object) {
        return static_cast<double>(part.within(object).labelledVoxels()) / static_cast<double>(part.labelledVoxels());
    }

private:
    static Volume scanOf(const LabelMap& organs) {
        Random random(3);
        return makeVolume<std::int16_t>({organs.extent()}, [&](Index3 v) {
            return (organs.at(v) == 0 ? 0 : 80 * (static_cast<int>(organs.at(v)) - 3)) + random.between(-12, 12);
        });
    }
};

} // namespace tarn::test
