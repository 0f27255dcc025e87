#pragma once

#include "core/document/scan.hpp"
#include "core/system/output_file.hpp"
#include "core/volume/progress.hpp"

// DICOM Segmentation objects (SEG).
namespace tarn::dicom {

[[nodiscard]] bool isSegmentation(const std::filesystem::path& file);

/// Each segment's number is its label. The volume spans the slices that have frames. Where segments overlap, the higher
/// number wins, with a notice. A fractional segment counts from half its maximum.
[[nodiscard]] Scan readSegmentation(const std::filesystem::path& file, Progress& progress);

/// A binary SEG of `labels`, which lie on the grid that `source.dicomSeries` was read to. It copies the patient and the
/// study from that series and refers to its images. Segments are numbered from 1, in the order of their labels.
void writeSegmentation(OutputFile& file, const Volume& labels, const Provenance& source, Progress& progress);

} // namespace tarn::dicom
