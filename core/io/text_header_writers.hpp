#pragma once

#include "core/document/scan.hpp"
#include "core/system/output_file.hpp"
#include "core/volume/progress.hpp"

// NRRD and MetaImage: a few lines of text, then the compressed voxels. They are written here rather than by ITK so
// that every byte goes through OutputFile, which notices a full disk, and so that a long write can be cancelled.
namespace tarn {

void writeNrrd(OutputFile& file, const Volume& volume, const Provenance& provenance, Progress& progress);
/// With the fields that make it a 3D Slicer segmentation.
void writeSlicerSegmentation(OutputFile& file, const Volume& labels, const Provenance& provenance, Progress& progress);
void writeMetaImage(OutputFile& file, const Volume& volume, const Provenance& provenance, Progress& progress);

} // namespace tarn
