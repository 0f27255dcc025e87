#include "core/io/files/text_table.hpp"
#include "core/io/tables/tables.hpp"
#include "core/volume/error.hpp"
#include "core/volume/text.hpp"

#include <numeric>

namespace tarn {
namespace {

/// fMRIPrep writes tabs, spreadsheets write semicolons or commas, and FSL and SPM align with spaces.
char separatorOf(std::string_view line) {
    const std::string_view separators = "\t;,";
    const auto* const found = std::ranges::find_first_of(separators, line);
    return found != separators.end() ? *found : ' ';
}

std::vector<std::string> cellsOf(std::string_view line, char separator) {
    std::vector<std::string> cells;
    for (const std::string_view part : split(line, separator)) {
        std::string cell(trimmed(part));
        std::erase(cell, '"');
        std::ranges::replace(cell, ',', '.');
        if (separator != ' ' || !cell.empty()) {
            cells.push_back(cell);
        }
    }
    return cells;
}

/// NaN for a value that is missing, and nothing for other text.
std::optional<double> valueOf(const std::string& cell) {
    const std::string word = lowerCase(cell);
    if (word.empty() || word == "n/a" || word == "na" || word == "nan") {
        return NAN;
    }
    const auto number = parseNumber(cell);
    return number && std::abs(*number) < 1e100 ? number : std::nullopt;
}

/// A derivative has no value in the first frame.
void fillGaps(std::vector<double>& column) {
    std::vector<double> known = column;
    std::erase_if(known, [](double value) { return std::isnan(value); });
    const double mean = std::reduce(known.begin(), known.end()) / std::max(static_cast<double>(known.size()), 1.0);
    std::ranges::replace_if(column, [](double value) { return std::isnan(value); }, mean);
}

} // namespace

std::vector<std::vector<double>> parseConfounds(std::string_view text) {
    std::vector<std::vector<double>> columns;
    std::optional<char> separator;
    for (std::size_t number = 0; const std::string_view line : split(text, '\n')) {
        const std::string where = "line " + std::to_string(++number);
        if (trimmed(line).empty() || trimmed(line).starts_with('#') || line.starts_with("sep=")) {
            continue;
        }
        const bool isFirst = !separator;
        separator = separator.value_or(separatorOf(trimmed(line)));
        const auto cells = cellsOf(line, *separator);
        const auto word =
            std::ranges::find_if_not(cells, [](const std::string& cell) { return valueOf(cell).has_value(); });
        // pandas heads its columns with numbers, after an empty cell.
        if ((isFirst && (word != cells.end() || cells.front().empty())) ||
            std::ranges::all_of(cells, &std::string::empty)) {
            continue;
        }
        if (word != cells.end()) {
            throw Error(where + " has \"" + singleLine(word->substr(0, 40)) + "\" where a number or n/a should be");
        }
        if (!columns.empty() && cells.size() != columns.size()) {
            throw Error(where + " has " + countText(cells.size()) + " values, and those before it have " +
                        countText(columns.size()));
        }
        columns.resize(cells.size());
        for (std::size_t i = 0; i < cells.size(); ++i) {
            columns[i].push_back(valueOf(cells[i]).value_or(NAN));
        }
    }
    if (columns.empty()) {
        throw Error("it has no rows of numbers");
    }
    std::ranges::for_each(columns, fillGaps);
    return columns;
}

std::vector<std::vector<double>> readConfounds(const std::filesystem::path& path, std::size_t frames) {
    auto columns = concerning(path, [&] { return parseConfounds(readText(path)); });
    if (columns.front().size() != frames) {
        throw FileError(path, "it has " + countText(columns.front().size()) + " rows, and the series has " +
                                  countText(frames) + " frames");
    }
    return columns;
}

} // namespace tarn
