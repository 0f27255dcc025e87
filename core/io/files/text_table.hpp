#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

// Text files as editors and spreadsheets save them.
namespace tarn {

/// From UTF-8, UTF-16 or, failing those, Windows-1252, to UTF-8 with '\n' between lines and no byte-order mark.
[[nodiscard]] std::string decodeText(std::string_view bytes);
/// `notices` is told if the encoding was a guess.
[[nodiscard]] std::string readText(const std::filesystem::path& path, std::vector<std::string>* notices = nullptr);
/// From an encoding that iconv knows by that name. Nothing if the bytes are not in it.
[[nodiscard]] std::optional<std::string> toUtf8(std::string bytes, const char* encoding);

/// Some named columns of a CSV file, separated by commas, semicolons, tabs or bars.
class CsvReader {
public:
    /// Skips to the first row that has all of `columns`, in any order and case. Throws Error if there is none.
    /// `text` outlives this. The `optional` columns count after the others, and are empty if the file lacks them.
    CsvReader(std::string_view text, const std::vector<std::string>& columns,
              const std::vector<std::string>& optional = {});

    /// Moves to the next row that is neither empty nor a comment. Returns false at the end.
    bool next();

    [[nodiscard]] std::size_t line() const { return line_; }

    /// `column` counts in the constructor's list. Each throws Error, naming the line, if the cell will not do.
    [[nodiscard]] const std::string& text(std::size_t column) const;
    /// Takes a decimal comma too.
    [[nodiscard]] double number(std::size_t column) const;
    [[nodiscard]] std::uint32_t whole(std::size_t column, std::uint32_t least, std::uint32_t most) const;

private:
    bool readRow();
    bool findHeader(std::size_t rowLimit);
    [[noreturn]] void refuse(std::size_t column, const std::string& wanted) const;

    std::string_view rest_;
    char separator_ = ',';
    std::size_t line_ = 0;
    std::vector<std::string> cells_;
    std::vector<std::string> names_;
    std::vector<std::size_t> places_;
    std::size_t requiredCount_;
    std::size_t headerWidth_ = 0;
};

/// A user's text as a cell that no spreadsheet takes for a formula: such text gets a leading apostrophe.
[[nodiscard]] std::string csvText(std::string_view text);
/// Takes that apostrophe off a cell that has been read.
[[nodiscard]] std::string_view fromCsvText(std::string_view cell);

} // namespace tarn
