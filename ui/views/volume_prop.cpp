#include "ui/views/volume_prop.hpp"

#include "core/arrays/tiling.hpp"

#include <vtkColorTransferFunction.h>
#include <vtkGPUVolumeRayCastMapper.h>
#include <vtkImageData.h>
#include <vtkMatrix4x4.h>
#include <vtkNew.h>
#include <vtkPiecewiseFunction.h>
#include <vtkVolumeProperty.h>

namespace tarn::ui {
namespace {

void averageBlocks(const Volume& image, const Tiling& blocks, float* means) {
    const double lowest = summariseIntensities(image).range.low;
    image.visit([&](auto voxels) {
        float* mean = means;
        Box::of(blocks.counts())
            .forEach([&, tile = blocks.tile(), whole = Box::of(image.extent())](const Index3& block) {
                const Index3 first{block[0] * tile[0], block[1] * tile[1], block[2] * tile[2]};
                Box box{first, first + tile};
                std::ranges::transform(box.upper, whole.upper, box.upper.begin(), std::ranges::min);
                double sum = 0;
                box.forEach([&](const Index3& voxel) {
                    const auto value = voxels[image.extent().offset(voxel)];
                    sum += isFinite(value) ? static_cast<double>(value) : lowest;
                });
                *mean++ = static_cast<float>(std::clamp(sum / static_cast<double>(box.voxelCount()), -1e30, 1e30));
            });
    });
}

} // namespace

vtkSmartPointer<vtkVolume> makeVolumeProp(const Volume& image, int longestSide) {
    const Grid& grid = image.grid();
    const Tiling blocks(grid.extent, {(grid.extent[0] - 1) / longestSide + 1, (grid.extent[1] - 1) / longestSide + 1,
                                      (grid.extent[2] - 1) / longestSide + 1});
    const Vec3 spacing = scaled(grid.spacing, centreOf(blocks.tile()));
    const vtkNew<vtkImageData> data;
    data->SetDimensions(blocks.counts()[0], blocks.counts()[1], blocks.counts()[2]);
    data->SetSpacing(spacing.values.data());
    data->AllocateScalars(VTK_FLOAT, 1);
    averageBlocks(image, blocks, static_cast<float*>(data->GetScalarPointer()));

    const vtkNew<vtkMatrix4x4> toPatient;
    const Vec3 origin = grid.toPatient((centreOf(blocks.tile()) - Vec3(1, 1, 1)) * 0.5);
    for (int row = 0; row < 3; ++row) {
        for (int axis = 0; axis < 3; ++axis) {
            toPatient->SetElement(row, axis, grid.axes[axis][row]);
        }
        toPatient->SetElement(row, 3, origin[row]);
    }
    const vtkNew<vtkGPUVolumeRayCastMapper> mapper;
    mapper->SetInputData(data);
    mapper->AutoAdjustSampleDistancesOff();
    const double longest = std::ranges::max(scaled(grid.spacing, centreOf(Box::of(grid.extent).upper)).values);
    mapper->SetSampleDistance(
        static_cast<float>(std::max(std::ranges::min(spacing.values), longest / (1.6 * longestSide))));
    mapper->UseJitteringOn();
    auto prop = vtkSmartPointer<vtkVolume>::New();
    prop->SetMapper(mapper);
    prop->SetUserMatrix(toPatient);
    vtkVolumeProperty& material = *prop->GetProperty();
    material.SetInterpolationTypeToLinear();
    material.ShadeOn();
    material.SetAmbient(0.4);
    material.SetDiffuse(1);
    material.SetSpecular(0.15);
    return prop;
}

void applyLook(vtkVolume& prop, const std::vector<LookStop>& look) {
    const vtkNew<vtkColorTransferFunction> colours;
    const vtkNew<vtkPiecewiseFunction> opacities;
    for (const LookStop& stop : look) {
        colours->AddRGBPoint(stop.value, stop.colour.red / 255.0, stop.colour.green / 255.0, stop.colour.blue / 255.0);
        opacities->AddPoint(stop.value, stop.opacity);
    }
    prop.GetProperty()->SetColor(colours);
    prop.GetProperty()->SetScalarOpacity(opacities);
}

} // namespace tarn::ui
