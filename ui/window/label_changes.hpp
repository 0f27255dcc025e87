#pragma once

#include "core/document/label_table.hpp"
#include "core/volume/grid.hpp"

#include <QString>

namespace tarn::ui {

/// "Liver +12 mL, Stomach −3 mL", with the largest changes first. Empty if no volume has changed.
[[nodiscard]] QString changesText(const LabelMap& before, const LabelMap& after, const LabelTable& table,
                                  const Grid& grid);

} // namespace tarn::ui
