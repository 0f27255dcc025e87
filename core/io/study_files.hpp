#pragma once

#include "core/document/annotation.hpp"

namespace tarn {

/// Fills in `scan.facts` from its DICOM series, if it has one. Adds a notice if a PET's values cannot be given as SUV.
void readStudyFacts(Scan& scan);

/// Reads the file that `image` names, for a scan on `grid`. Returns what to tell the user. Throws FileError.
[[nodiscard]] std::vector<std::string> readFurtherImage(FurtherImage& image, const Grid& grid, Progress& progress);

/// Likewise for all that a project names, without making a run due. One that cannot be read stays listed, with a
/// notice.
[[nodiscard]] std::vector<std::string> readFurtherImages(Annotation& annotation, const Grid& grid, Progress& progress);

} // namespace tarn
