#include "ui/views/volume_look.hpp"

namespace tarn::ui {

std::vector<LookStop> lookOf(VolumePreset preset, ValueRange contrast) {
    constexpr Colour kFlesh{186, 84, 66};
    constexpr Colour kSkin{226, 178, 148};
    constexpr Colour kBone{240, 230, 208};
    constexpr Colour kAir{132, 184, 226};
    switch (preset) {
    case VolumePreset::Bone: return {{150, kSkin, 0}, {350, kBone, 0.3}, {900, kBone, 0.8}};
    case VolumePreset::Vessels: return {{70, kFlesh, 0}, {140, kFlesh, 0.04}, {260, kSkin, 0.35}, {500, kBone, 0.7}};
    case VolumePreset::Skin: return {{-500, kSkin, 0}, {-200, kSkin, 0.6}, {50, kFlesh, 0.6}, {400, kBone, 0.8}};
    case VolumePreset::Lung: return {{-920, kAir, 0}, {-750, kAir, 0.015}, {-500, kSkin, 0.03}, {-350, kSkin, 0}};
    case VolumePreset::Contrast:
        return {{contrast.low + 0.15 * contrast.width(), kFlesh, 0},
                {contrast.centre(), kSkin, 0.2},
                {contrast.high, kBone, 0.5}};
    case VolumePreset::Off: break;
    }
    return {};
}

} // namespace tarn::ui
