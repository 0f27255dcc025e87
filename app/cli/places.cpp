#include "app/cli/places.hpp"

#include "app/cli/arguments.hpp"
#include "core/volume/text.hpp"

namespace tarn::cli {
namespace {

std::optional<int> parseIndex(std::string_view text) {
    const auto index = parseWhole(text, INT32_MAX - 1);
    return index ? std::optional(static_cast<int>(*index)) : std::nullopt;
}

} // namespace

Box parseBox(const std::string& option, const std::string& text) {
    const auto ranges = split(text, ',');
    Box box;
    for (std::size_t axis = 0; axis < 3 && ranges.size() == 3; ++axis) {
        if (const auto ends = split(ranges[axis], ':');
            ends.size() == 2 && parseIndex(ends[0]) && parseIndex(ends[1])) {
            box.lower[axis] = *parseIndex(ends[0]);
            box.upper[axis] = *parseIndex(ends[1]) + 1;
        }
    }
    if (box.empty()) {
        throw UsageError(option + " takes three ranges of voxel indices, such as 10:99,0:63,5:20, not " + text);
    }
    return box;
}

Slice parseSlice(const std::string& option, const std::string& text) {
    const auto parts = split(text, ':');
    const std::size_t axis = parts[0].size() == 1 ? std::string_view("xyz").find(parts[0]) : 3;
    if (axis > 2 || parts.size() != 2 || !parseIndex(parts[1])) {
        throw UsageError(option + " takes an axis and an index, such as z:40, not " + text);
    }
    return {axis, *parseIndex(parts[1])};
}

} // namespace tarn::cli
