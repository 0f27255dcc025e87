#pragma once

#include "core/document/label_table.hpp"
#include "core/volume/grid.hpp"
#include "core/volume/layers.hpp"

#include <QString>

namespace tarn::ui {

/// "Liver +12 mL, Stomach −3 mL", with the largest changes first. Empty if no volume has changed.
[[nodiscard]] QString changesText(const Layers& before, const Layers& after, const LabelTable& table, const Grid& grid);

} // namespace tarn::ui
