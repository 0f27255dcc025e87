#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

// Numbers as text. None of these depends on the locale, so they also serve in file headers.
namespace tarn {

/// The shortest text that reads back as exactly `value`.
[[nodiscard]] std::string exactText(double value);
[[nodiscard]] std::string fixedText(double value, int decimals);
/// Six significant digits.
[[nodiscard]] std::string roundedText(double value);
/// "1,234,567"
[[nodiscard]] std::string countText(std::uint64_t count);
/// "12.3 MB", in powers of 1000.
[[nodiscard]] std::string bytesText(double bytes);
/// "35 ms" or "2.41 s"
[[nodiscard]] std::string secondsText(double seconds);

/// The whole of `text` as a number, or nothing.
[[nodiscard]] std::optional<double> parseNumber(std::string_view text);
/// The same, if it is a whole number from 0 to `most`.
[[nodiscard]] std::optional<std::uint32_t> parseWhole(std::string_view text, std::uint32_t most = UINT32_MAX);

/// "a, b, c"
[[nodiscard]] std::string listed(const std::vector<std::string>& items);
[[nodiscard]] std::vector<std::string_view> split(std::string_view text, char separator);
[[nodiscard]] std::string lowerCase(std::string text);
/// Trimmed, and with a space for each control character, so that it cannot break out of a line.
[[nodiscard]] std::string singleLine(std::string_view text);
/// Without leading and trailing white space or NUL padding.
[[nodiscard]] std::string_view trimmed(std::string_view text);

} // namespace tarn
