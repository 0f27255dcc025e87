#pragma once

#include <optional>
#include <string>
#include <string_view>

// Units as files spell them: "µm", "um", "microns", "micrometer".
namespace tarn {

[[nodiscard]] std::optional<double> millimetresIn(std::string_view unit);
[[nodiscard]] std::optional<double> secondsIn(std::string_view unit);

/// For a length whose unit is none of those, or is missing.
[[nodiscard]] std::string noticeOfUnit(std::string_view unit);

} // namespace tarn
