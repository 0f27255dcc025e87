#pragma once

#include "core/document/scan.hpp"
#include "core/io/dicom/slice.hpp"
#include "core/volume/progress.hpp"

namespace tarn::dicom {

/// Slices that form one volume, or one volume at several times.
struct Series {
    /// By position along the normal, then by time. Every position has the same number of slices.
    std::vector<std::vector<Slice>> positions;
    std::vector<std::string> notices;

    [[nodiscard]] const Slice& first() const { return positions.front().front(); }
    [[nodiscard]] std::size_t frameCount() const { return positions.front().size(); }
    /// "CT 3, Liver portal phase, 512 × 512 × 41"
    [[nodiscard]] std::string summary() const;
};

/// The image series in a folder and its subfolders, or the series that a file belongs to, by series number.
/// Throws Error if there are only damaged ones.
[[nodiscard]] std::vector<Series> findSeries(const std::filesystem::path& path, Progress& progress);

/// Reads a series as a volume. Slices that are tilted, unevenly spaced or missing are resampled to a true grid.
[[nodiscard]] Scan readSeries(const Series& series, Progress& progress);

} // namespace tarn::dicom
