#pragma once

#include "core/document/scan.hpp"

// The custom NRRD fields of a 3D Slicer segmentation, a .seg.nrrd file.
namespace tarn {

/// Empty if there are none. Throws Error for a field that makes no sense.
[[nodiscard]] std::vector<SegmentInfo> parseSlicerSegments(const std::map<std::string, std::string>& fields);

/// Header lines for a single layer of labels.
[[nodiscard]] std::string slicerSegmentFields(const Volume& labels, const LabelStyles& styles);

} // namespace tarn
