#include "app/cli/shared_options.hpp"

#include "core/volume/text.hpp"

#include <cmath>

namespace tarn::cli {
namespace {

std::size_t parseBytes(const std::string& text) {
    const std::size_t digits = text.find_first_not_of("0123456789.");
    const std::string unit =
        lowerCase(std::string(trimmed(std::string_view(text).substr(std::min(digits, text.size())))));
    const std::size_t power = unit.empty() ? 0 : std::string_view("bkmgt").find(unit.front());
    const std::string rest = unit.empty() ? "" : unit.substr(1);
    const double bytes = parseNumber(text.substr(0, digits)).value_or(0) * std::pow(rest == "ib" ? 1024 : 1000, power);
    if (power > 4 || (!rest.empty() && rest != "b" && rest != "ib") || bytes < 1 || bytes > 1e18) {
        throw UsageError("--memory takes a size, such as 512M or 8GiB, not " + text);
    }
    return static_cast<std::size_t>(bytes);
}

} // namespace

void declareReadOptions(Arguments& arguments, ReadOptions& options) {
    arguments.whole("--series", options.series, 0, "The DICOM series to read, from 0, as `info` lists them");
    arguments.whole("--frame", options.frame, 0, "The time point to read, from 0");
}

void declareMemoryLimit(Arguments& arguments, std::optional<std::size_t>& bytes) {
    arguments.text(
        "--memory", "SIZE", [&bytes](const std::string& text) { bytes = parseBytes(text); },
        "The most memory that each process may take, such as 512M or 8GiB");
}

} // namespace tarn::cli
