#include "core/io/files/units.hpp"

#include "core/volume/text.hpp"

#include <algorithm>

namespace tarn {
namespace {

using Spellings = std::initializer_list<std::pair<std::string_view, double>>;

std::optional<double> factorAmong(std::string_view unit, Spellings known) {
    const std::string name = lowerCase(std::string(trimmed(unit)));
    for (const auto& [spellings, factor] : known) {
        for (const std::string_view spelling : split(spellings, ' ')) {
            if (name == spelling || (spelling.size() > 2 && name == std::string(spelling) + 's')) {
                return factor;
            }
        }
    }
    return std::nullopt;
}

} // namespace

std::optional<double> millimetresIn(std::string_view unit) {
    return factorAmong(unit, {{"pm picometer picometre", 1e-9},
                              {"\u00c5 \u212b \\u00c5 angstrom", 1e-7},
                              {"nm nanometer nanometre", 1e-6},
                              {"um \u00b5m \u03bcm \\u00b5m micron micrometer micrometre", 1e-3},
                              {"mm millimeter millimetre", 1},
                              {"cm centimeter centimetre", 10},
                              {"dm decimeter decimetre", 100},
                              {"m meter metre", 1e3},
                              {"km kilometer kilometre", 1e6}});
}

std::optional<double> secondsIn(std::string_view unit) {
    return factorAmong(unit, {{"ns nanosecond", 1e-9},
                              {"us \u00b5s \u03bcs microsecond", 1e-6},
                              {"ms msec millisecond", 1e-3},
                              {"s sec second", 1},
                              {"min minute", 60},
                              {"h hr hour", 3600},
                              {"d day", 86'400}});
}

std::string noticeOfUnit(std::string_view unit) {
    return (unit.empty() ? "Its voxel size has no unit"
                         : "Its voxel size is in \"" + singleLine(unit.substr(0, 40)) + '"') +
           ", and was taken for millimetres.";
}

} // namespace tarn
