#pragma once

#include "core/volume/volume.hpp"

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace tarn {

/// A NIfTI header's two transforms as they were stored. Programs differ in which of them they trust, so only a copy of
/// both puts an export on the source's grid for all of them.
struct NiftiPlacement {
    int qformCode = 0;
    int sformCode = 0;
    int spaceUnits = 0;
    /// The sign of the third axis, then the voxel size.
    std::array<double, 4> pixdim{};
    Vec3 quaternion;
    Vec3 offset;
    std::array<std::array<double, 4>, 3> sform{};
};

/// What a file says beyond voxels and grid. It holds nothing that identifies a patient.
struct Provenance {
    std::string format{};
    /// "CT", "MR" and so on, where the format records it.
    std::string modality{};
    /// The file has only two axes.
    bool planar = false;
    double frameSeconds = 1;
    std::optional<NiftiPlacement> nifti{};
};

/// An image as it was read.
struct Scan {
    Volume volume;
    Provenance provenance{};
    /// What the user should know about how it was read.
    std::vector<std::string> notices{};
    std::filesystem::path path{};
};

} // namespace tarn
