#include "core/volume/display_units.hpp"

#include "core/volume/text.hpp"

#include <charconv>
#include <cmath>

namespace tarn {
namespace {

std::string significantText(double value, int digits) {
    std::array<char, 32> text{};
    return {text.data(), std::to_chars(text.begin(), text.end(), value, std::chars_format::general, digits).ptr};
}

} // namespace

std::string DisplayUnit::number(double value) const {
    const double amount = value / size;
    if (amount > 0 && amount < 0.001) {
        return significantText(amount, 3);
    }
    if (amount >= 100) {
        return fixedText(amount, amount >= 100'000 ? 0 : 1);
    }
    return fixedText(amount, amount >= 1 ? 2 : 3);
}

DisplayUnit lengthUnitFor(double millimetres) {
    if (millimetres == 0 || millimetres >= 0.1) {
        return {1, "mm"};
    }
    return millimetres >= 1e-4 ? DisplayUnit{1e-3, "µm"} : DisplayUnit{1e-6, "nm"};
}

DisplayUnit volumeUnitFor(double millilitres) {
    if (millilitres == 0 || millilitres >= 1e-3) {
        return {1, "mL"};
    }
    if (millilitres >= 1e-6) {
        return {1e-3, "mm³"};
    }
    return millilitres >= 1e-15 ? DisplayUnit{1e-12, "µm³"} : DisplayUnit{1e-21, "nm³"};
}

DisplayUnit lengthUnitFor(const Grid& grid) {
    return lengthUnitFor(grid.finestSpacing());
}

DisplayUnit volumeUnitFor(const Grid& grid) {
    constexpr double kVoxelsOfSmallObject = 1000;
    return volumeUnitFor(kVoxelsOfSmallObject * grid.voxelMillilitres());
}

std::string lengthText(double millimetres) {
    const DisplayUnit unit = lengthUnitFor(millimetres);
    const double amount = millimetres / unit.size;
    return (amount >= 1 ? fixedText(amount, 1) : significantText(amount, 3)) + ' ' + unit.name;
}

std::string areaText(double squareMillimetres) {
    if (squareMillimetres >= 1000) {
        return fixedText(squareMillimetres / 100, 1) + " cm²";
    }
    const DisplayUnit side = lengthUnitFor(std::sqrt(squareMillimetres));
    return significantText(squareMillimetres / (side.size * side.size), 4) + ' ' + side.name + "²";
}

std::string volumeText(double voxels, const Grid& grid) {
    return volumeUnitFor(grid).text(voxels * grid.voxelMillilitres());
}

} // namespace tarn
