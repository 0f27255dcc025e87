#pragma once

#include "core/measure/segments.hpp"
#include "ui/widgets/measure_rows.hpp"

namespace tarn::ui {

/// The components of one run. The tables are indexed by label.
struct MeasuredComponents {
    Volume labels;
    std::vector<std::uint32_t> sizes;
    std::vector<SegmentPlace> places;
};

/// Number, size and position, which take no time.
[[nodiscard]] MeasureColumns basicColumns(const std::shared_ptr<const MeasuredComponents>& all);

/// Shape, and the values of `image`, as the table of statistics has them. None if there are too many components.
[[nodiscard]] MeasureColumns furtherColumns(const MeasuredComponents& all, const Volume& image,
                                            const Progress& progress);

} // namespace tarn::ui
