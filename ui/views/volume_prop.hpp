#pragma once

#include "core/volume/volume.hpp"
#include "ui/views/volume_look.hpp"

#include <vtkSmartPointer.h>
#include <vtkVolume.h>

namespace tarn::ui {

/// The image for VTK's ray caster, in patient coordinates. Blocks of voxels are averaged to keep it quick without a
/// GPU.
[[nodiscard]] vtkSmartPointer<vtkVolume> makeVolumeProp(const Volume& image);

void applyLook(vtkVolume& prop, const std::vector<LookStop>& look);

} // namespace tarn::ui
