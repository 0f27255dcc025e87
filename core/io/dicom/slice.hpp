#pragma once

#include "core/io/files/stored_values.hpp"

#include <filesystem>
#include <optional>
#include <tuple>
#include <vector>

namespace tarn::dicom {

/// What the slices of one volume have in common.
struct Layout {
    std::string seriesUid;
    double echo = 0;
    int columns = 0;
    int rows = 0;
    VoxelType type = VoxelType::UInt16;
    std::size_t channels = 1;
    /// One pixel along a row, and down a column, in patient millimetres.
    Vec3 columnStep{1, 0, 0};
    Vec3 rowStep{0, 1, 0};

    [[nodiscard]] bool matches(const Layout& other) const;
    [[nodiscard]] Vec3 normal() const { return normalised(cross(columnStep, rowStep)); }
};

/// One image plane: a whole file, or a frame of a multi-frame file.
struct Slice {
    std::filesystem::path file;
    std::size_t frame = 0;
    std::string instanceUid;
    Layout layout;
    std::optional<Vec3> position;
    double thickness = 1;
    Rescale rescale;
    /// Temporal position, acquisition and instance number: the order of slices that share a position.
    std::tuple<double, double, double> time;
    double repetitionSeconds = 1;
    int seriesNumber = 0;
    std::string description;
    std::string modality;
};

/// Whether the file starts as DICOM files do, with or without the preamble.
[[nodiscard]] bool looksLikeDicom(const std::filesystem::path& file);

/// The planes of a file, without their pixels. Empty for a DICOM object that is not an image.
/// Throws Error if the file is damaged.
[[nodiscard]] std::vector<Slice> readSlices(const std::filesystem::path& file);

/// The stored values of every frame of a file, decompressed, with the channels of a pixel side by side.
[[nodiscard]] Buffer<std::byte> decodePixels(const std::filesystem::path& file, const Layout& layout);

} // namespace tarn::dicom
