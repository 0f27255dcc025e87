#pragma once

#include "core/io/output_file.hpp"
#include "core/io/scan.hpp"
#include "core/volume/label_map.hpp"
#include "core/volume/progress.hpp"

// Reading and writing images in any format. Every failure is a FileError.
namespace tarn {

struct ReadOptions {
    /// Which of the DICOM series that listSeries() gives. Without it the largest is read, with a notice.
    std::optional<std::size_t> series{};
    /// Keeps only this time point.
    std::optional<std::size_t> frame{};
};

/// `path` without the name of a dataset.
[[nodiscard]] std::filesystem::path fileOf(const std::filesystem::path& path);

/// `path` is a file, a dataset as in "file.h5:/name", or a folder with DICOM files in or below it.
[[nodiscard]] Scan readScan(const std::filesystem::path& path, const ReadOptions& options, Progress& progress);

struct SeriesChoice {
    std::string summary;
    std::size_t sliceCount = 0;
};

/// The DICOM series at `path`. Empty for any other format.
[[nodiscard]] std::vector<SeriesChoice> listSeries(const std::filesystem::path& path, Progress& progress);

/// Reads a volume that has to lie on `grid`.
[[nodiscard]] Volume readVolumeOnGrid(const std::filesystem::path& path, const Grid& grid, Progress& progress);
/// The same for labels.
[[nodiscard]] LabelMap readLabels(const std::filesystem::path& path, const Grid& grid, Progress& progress);
/// As readLabels(), but any value other than 0 gives label 1.
[[nodiscard]] LabelMap readMask(const std::filesystem::path& path, const Grid& grid, Progress& progress);
/// As readLabels(), but as a volume of 32-bit labels.
[[nodiscard]] Volume readSegments(const std::filesystem::path& path, const Grid& grid, Progress& progress);

/// Such as ".nii.gz". The name of a file chooses its format.
[[nodiscard]] std::vector<std::string> readableExtensions();
[[nodiscard]] std::vector<std::string> writableExtensions();

/// Fails now for what would make a write fail after a long computation: the extension, the folder, the permissions.
void requireWritableImage(const std::filesystem::path& path);

/// `source` is that of the scan whose grid `volume` has. Leaves the commit to the caller.
void writeVolume(OutputFile& file, const Volume& volume, const Provenance& source, Progress& progress);

/// Writes and commits labels on exactly the grid of `source`.
void writeLabels(const std::filesystem::path& path, const LabelMap& labels, const Scan& source, Progress& progress);
/// The same for a volume of 32-bit labels that has that grid.
void writeLabels(const std::filesystem::path& path, const Volume& labels, const Provenance& source, Progress& progress);

} // namespace tarn
