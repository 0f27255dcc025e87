#include "core/io/files/text_table.hpp"

#include "core/system/raw_file.hpp"
#include "core/volume/error.hpp"
#include "core/volume/text.hpp"

#include <iconv.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <span>

namespace tarn {
namespace {

/// Without a mark, UTF-16 still shows in the zero half of its first letter.
const char* encodingOf(std::string_view bytes) {
    if (bytes.starts_with("\xff\xfe") || (bytes.size() > 1 && bytes[0] != 0 && bytes[1] == 0)) {
        return "UTF-16LE";
    }
    return bytes.starts_with("\xfe\xff") || (bytes.size() > 1 && bytes[0] == 0) ? "UTF-16BE" : "UTF-8";
}

/// Also without the no-break spaces that spreadsheets and web pages leave.
std::string_view trimmedCell(std::string_view cell) {
    constexpr std::string_view kNoBreakSpace = "\u00a0";
    for (std::size_t before = cell.size() + 1; cell.size() < before;) {
        before = cell.size();
        cell = trimmed(cell);
        cell.remove_prefix(cell.starts_with(kNoBreakSpace) ? kNoBreakSpace.size() : 0);
        cell.remove_suffix(cell.ends_with(kNoBreakSpace) ? kNoBreakSpace.size() : 0);
    }
    return cell;
}

/// A spreadsheet's errors, such as #REF! and #N/A, start like a comment, but stand for a lost value. Nor is #ff8000
/// one.
bool startsComment(std::string_view cell) {
    const bool isError =
        cell.find(' ') == std::string_view::npos && (cell.ends_with('!') || cell.ends_with('?') || cell == "#N/A");
    const bool isColour =
        cell.size() == 7 && cell.find_first_not_of("0123456789abcdefABCDEF", 1) == std::string_view::npos;
    return cell.starts_with('#') && !isError && !isColour;
}

/// Whether a letter is encoded as in UTF-8, which hardly happens by chance.
bool hasUtf8Letter(std::string_view bytes) {
    return std::ranges::adjacent_find(bytes, [](unsigned char lead, unsigned char next) {
               return lead >= 0xc3 && lead <= 0xc5 && next >= 0x80 && next <= 0xbf;
           }) != bytes.end();
}

bool needsApostrophe(std::string_view text) {
    return !text.empty() && std::string_view("=+-@'\t\r ").find(text.front()) != std::string_view::npos;
}

} // namespace

std::optional<std::string> toUtf8(std::string bytes, const char* encoding) {
    iconv_t converter = iconv_open("UTF-8", encoding);
    if (reinterpret_cast<std::intptr_t>(converter) == -1) {
        return std::nullopt;
    }
    std::string text(3 * bytes.size(), '\0');
    char* in = bytes.data();
    char* out = text.data();
    std::size_t inLeft = bytes.size();
    std::size_t outLeft = text.size();
    iconv(converter, &in, &inLeft, &out, &outLeft);
    iconv_close(converter);
    text.resize(text.size() - outLeft);
    return inLeft == 0 ? std::optional(text) : std::nullopt;
}

std::string decodeText(std::string_view bytes) {
    auto decoded = toUtf8(std::string(bytes), encodingOf(bytes));
    if (!decoded && hasUtf8Letter(bytes) && bytes.find('\0') == std::string_view::npos) {
        throw Error("it mixes UTF-8 with another encoding; save it again as UTF-8");
    }
    decoded = decoded ? decoded : toUtf8(std::string(bytes), "WINDOWS-1252");
    if (!decoded || decoded->find('\0') != std::string::npos) {
        throw Error("it is not a text file in UTF-8, UTF-16 or Windows-1252");
    }
    std::string_view rest = *decoded;
    while (rest.starts_with("\ufeff")) {
        rest.remove_prefix(3);
    }
    std::string text;
    text.reserve(rest.size());
    for (char previous = 0; const char letter : rest.substr(0, rest.find('\x1a'))) { // DOS ended files with Ctrl+Z.
        if (letter != '\n' || previous != '\r') {
            text += letter == '\r' ? '\n' : letter;
        }
        previous = letter;
    }
    return text;
}

std::string readText(const std::filesystem::path& path, std::vector<std::string>* notices) {
    constexpr std::uintmax_t kLimit = 1'000'000'000;
    requireReadable(path);
    const std::uintmax_t size = std::filesystem::file_size(path);
    if (size > kLimit) {
        throw Error("it is over the limit of " + bytesText(kLimit) + " for a text file");
    }
    std::string bytes(size, '\0');
    if (!std::ifstream(path, std::ios::binary).read(bytes.data(), std::ssize(bytes))) {
        throw Error("cannot be read");
    }
    if (notices != nullptr && !toUtf8(bytes, encodingOf(bytes))) {
        notices->emplace_back(
            "It is not Unicode, and was read as Windows-1252. If names look wrong, save it as UTF-8.");
    }
    return decodeText(bytes);
}

CsvReader::CsvReader(std::string_view text, const std::vector<std::string>& columns,
                     const std::vector<std::string>& optional)
    : names_(columns), requiredCount_(columns.size()) {
    names_.insert(names_.end(), optional.begin(), optional.end());
    constexpr std::size_t kRowsBeforeHeader = 50;
    for (const char separator : {',', ';', '\t', '|'}) {
        rest_ = text;
        separator_ = separator;
        line_ = 0;
        if (findHeader(kRowsBeforeHeader)) {
            return;
        }
    }
    throw Error("it has no header row with the columns " + listed(columns));
}

bool CsvReader::findHeader(std::size_t rowLimit) {
    while (line_ < rowLimit && readRow()) {
        places_.clear();
        for (const std::string& name : names_) {
            places_.push_back(
                std::find_if(cells_.begin(), cells_.end(),
                             [&](const std::string& cell) { return lowerCase(cell) == lowerCase(name); }) -
                cells_.begin());
        }
        headerWidth_ = cells_.size();
        if (std::ranges::max(std::span(places_).first(requiredCount_)) < headerWidth_) {
            return true;
        }
    }
    return false;
}

bool CsvReader::readRow() {
    if (rest_.empty()) {
        return false;
    }
    ++line_;
    cells_.assign(1, "");
    bool quoted = false;
    while (!rest_.empty()) {
        const char letter = rest_.front();
        rest_.remove_prefix(1);
        if (letter == '"' && quoted && rest_.starts_with('"')) {
            cells_.back() += letter;
            rest_.remove_prefix(1);
        } else if (letter == '"' && (quoted || trimmed(cells_.back()).empty())) {
            quoted = !quoted;
        } else if (letter == '\n' && !quoted) {
            break;
        } else if (letter == separator_ && !quoted) {
            cells_.emplace_back();
        } else {
            line_ += letter == '\n' ? 1 : 0;
            cells_.back() += letter;
        }
    }
    for (std::string& cell : cells_) {
        cell = std::string(trimmedCell(cell));
    }
    return true;
}

bool CsvReader::next() {
    while (readRow()) {
        while (!cells_.empty() && cells_.back().empty()) {
            cells_.pop_back();
        }
        if (cells_.size() > headerWidth_ && !startsComment(cells_.front())) {
            throw Error("line " + std::to_string(line_) + " has more cells than the header");
        }
        if (!cells_.empty() && !startsComment(cells_.front())) {
            cells_.resize(headerWidth_ + 1); // The last stands for every column that is missing.
            return true;
        }
    }
    return false;
}

const std::string& CsvReader::text(std::size_t column) const {
    return cells_[places_[column]];
}

double CsvReader::number(std::size_t column) const {
    std::string cell = text(column);
    std::replace(cell.begin(), cell.end(), ',', '.');
    const auto value = parseNumber(cell);
    if (!value || !std::isfinite(*value)) {
        refuse(column, "a number");
    }
    return *value;
}

std::uint32_t CsvReader::whole(std::size_t column, std::uint32_t least, std::uint32_t most) const {
    // "1,000" or "1.000" could be one or a thousand.
    const std::string& cell = text(column);
    const std::size_t mark = cell.find_first_of(",.");
    if (mark != std::string::npos && cell.size() - mark == 4) {
        refuse(column, "a whole number without separators");
    }
    const double value = number(column);
    if (value != std::floor(value) || value < least || value > most) {
        refuse(column, "a whole number from " + std::to_string(least) + " to " + std::to_string(most));
    }
    return static_cast<std::uint32_t>(value);
}

void CsvReader::refuse(std::size_t column, const std::string& wanted) const {
    throw Error("line " + std::to_string(line_) + " has \"" + text(column).substr(0, 40) + "\" as " + names_[column] +
                ", which is not " + wanted);
}

std::string_view fromCsvText(std::string_view cell) {
    return cell.substr(cell.starts_with('\'') && needsApostrophe(cell.substr(1)) ? 1 : 0);
}

std::string csvText(std::string_view text) {
    std::string cell = "\"";
    if (needsApostrophe(text)) {
        cell += '\'';
    }
    for (const char letter : text) {
        cell.append(letter == '"' ? 2 : 1, letter);
    }
    return cell + '"';
}

} // namespace tarn
