#pragma once

#include "core/volume/grid.hpp"

// Sizes for people to read, from whole bodies down to electron microscopy. Files and JSON keep millimetres.
namespace tarn {

struct DisplayUnit {
    /// In millimetres, or in millilitres for a volume.
    double size;
    const char* name;

    /// Without the name, and with about three digits.
    [[nodiscard]] std::string number(double value) const;
    [[nodiscard]] std::string text(double value) const { return number(value) + ' ' + name; }
};

/// The unit in which that much is not a row of zeros.
[[nodiscard]] DisplayUnit lengthUnitFor(double millimetres);
[[nodiscard]] DisplayUnit volumeUnitFor(double millilitres);
/// One for all the positions or the objects on a grid.
[[nodiscard]] DisplayUnit lengthUnitFor(const Grid& grid);
[[nodiscard]] DisplayUnit volumeUnitFor(const Grid& grid);

/// "12.3 mm", "0.83 µm"
[[nodiscard]] std::string lengthText(double millimetres);
/// "12.3 cm²", "45.6 µm²"
[[nodiscard]] std::string areaText(double squareMillimetres);
/// In the unit of `grid`.
[[nodiscard]] std::string volumeText(double voxels, const Grid& grid);

} // namespace tarn
