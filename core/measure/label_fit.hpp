#pragma once

#include "core/volume/label_map.hpp"
#include "core/volume/volume.hpp"

#include <optional>
#include <string_view>

namespace tarn {

/// The odds that the image has a stronger edge at a label's border than a little way inside. They are about 1 for
/// labels that were drawn on another scan. Nothing if there is too little border, or contrast, to tell.
[[nodiscard]] std::optional<double> borderContrast(const LabelMap& labels, const Volume& image);

/// Whether that is so low that the user should be warned.
[[nodiscard]] bool seemsMisplaced(const LabelMap& labels, const Volume& image);
inline constexpr std::string_view kMisplacedNotice =
    "Its borders do not follow this scan's edges. Check that it belongs to this scan.";

} // namespace tarn
