#pragma once

#include "core/volume/volume.hpp"
#include "ui/views/volume_look.hpp"

#include <vtkSmartPointer.h>
#include <vtkVolume.h>

namespace tarn::ui {

/// The image for VTK's ray caster, in patient coordinates. Blocks of voxels are averaged until no side is longer
/// than `longestSide`.
[[nodiscard]] vtkSmartPointer<vtkVolume> makeVolumeProp(const Volume& image, int longestSide);

void applyLook(vtkVolume& prop, const std::vector<LookStop>& look);

} // namespace tarn::ui
