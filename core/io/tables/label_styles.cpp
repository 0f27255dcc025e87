#include "core/io/tables/tables.hpp"

#include "core/io/files/text_table.hpp"
#include "core/volume/error.hpp"
#include "core/volume/text.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>

namespace tarn {
namespace {

constexpr Label kLargestLabel = std::numeric_limits<Label>::max();

void addStyle(LabelStyles& styles, Label label, const LabelStyle& style) {
    if (label != 0 && styles.try_emplace(label, style).first->second != style) {
        throw Error("it describes label " + std::to_string(label) + " twice");
    }
}

/// Whether one of the first rows has a cell that is just `column`, and is no row of numbers.
bool hasColumn(std::string_view text, std::string_view column) {
    std::string start = lowerCase(std::string(text.substr(0, 10'000)));
    std::erase_if(start, [](char letter) { return letter == '"' || letter == ' '; });
    std::ranges::replace_if(start, [](char letter) { return letter == ';' || letter == '\t' || letter == '|'; }, ',');
    return std::ranges::any_of(split(start, '\n'), [&](std::string_view line) {
        return line.find_first_of("#0123456789") != 0 &&
               std::ranges::any_of(split(line, ','), [&](std::string_view cell) {
                   return cell.find(column) != std::string_view::npos && cell.size() <= column.size() + 4;
               });
    });
}

LabelStyles parseSlicerCsv(std::string_view text) {
    LabelStyles styles;
    for (CsvReader rows(text, {"LabelValue", "Color_R", "Color_G", "Color_B"}, {"Name", "Type_CodeMeaning"});
         rows.next();) {
        const auto channel = [&](std::size_t column) { return static_cast<std::uint8_t>(rows.whole(column, 0, 255)); };
        const Label label = rows.whole(0, 0, kLargestLabel);
        const std::string name = singleLine(fromCsvText(rows.text(rows.text(4).empty() ? 5 : 4)));
        addStyle(styles, label, {name.empty() ? styleOf({}, label).name : name, {channel(1), channel(2), channel(3)}});
    }
    return styles;
}

LabelStyles parseBidsTable(std::string_view text) {
    LabelStyles styles;
    for (CsvReader rows(text, {"index", "name"}, {"color"}); rows.next();) {
        const Label label = rows.whole(0, 0, kLargestLabel);
        LabelStyle style{singleLine(fromCsvText(rows.text(1))), defaultColour(label)};
        unsigned rgb = 0;
        if (const std::string& hex = rows.text(2);
            hex.size() == 7 && std::from_chars(&hex[1], &hex[7], rgb, 16).ptr == &hex[7]) {
            style.colour = {static_cast<std::uint8_t>(rgb >> 16U), static_cast<std::uint8_t>(rgb >> 8U),
                            static_cast<std::uint8_t>(rgb)};
        }
        addStyle(styles, label, style);
    }
    return styles;
}

/// A spreadsheet saves a line that it took for one cell in quotes, and pads rows with separators.
std::string withoutCellMarks(std::string_view line) {
    line = trimmed(line.substr(0, line.find_last_not_of(",;\t ") + 1));
    const bool isOneCell = line.size() > 2 && line.starts_with('"') && line.ends_with('"') &&
                           line.find("\"\t") == std::string_view::npos && line.find("\",") == std::string_view::npos &&
                           line.find("\";") == std::string_view::npos;
    std::string plain;
    for (std::size_t i = isOneCell ? 1 : 0; i < line.size() - (isOneCell ? 1 : 0); ++i) {
        plain += line[i];
        i += isOneCell && line.substr(i).starts_with("\"\"") ? 1 : 0;
    }
    return plain;
}

/// Words are parted by blanks, or else by semicolons or commas. Quotes keep a name together.
std::vector<std::string> wordsOf(std::string_view line) {
    const std::size_t afterIndex = line.find_first_not_of("\"0123456789");
    const char mark = afterIndex != std::string_view::npos ? line[afterIndex] : ' ';
    const std::string separators = mark == ';' || mark == ',' ? std::string(1, mark) : " \t";
    std::vector<std::string> words(1);
    for (std::size_t i = 0, quotes = 0; i < line.size(); ++i) {
        if (line[i] == '"') {
            quotes += 1;
        } else if (quotes % 2 == 1 || separators.find(line[i]) == std::string::npos) {
            words.back() += line[i];
        } else if (!words.back().empty()) {
            words.emplace_back();
        }
    }
    return words;
}

std::optional<Label> wholeUpTo(std::string word, Label most) {
    std::replace(word.begin(), word.end(), ',', '.');
    return parseWhole(trimmed(word), most);
}

/// ITK-SNAP: index R G B alpha visible meshVisible "name". Slicer: index name R G B A.
std::optional<std::pair<Label, LabelStyle>> parseRow(const std::vector<std::string>& words) {
    const auto colourAt = [&](std::size_t i) -> std::optional<Colour> {
        const auto channel = [&](std::size_t k) { return wholeUpTo(words[i + k], 255); };
        const auto byte = [&](std::size_t k) { return static_cast<std::uint8_t>(*channel(k)); };
        return channel(0) && channel(1) && channel(2) ? std::optional(Colour{byte(0), byte(1), byte(2)}) : std::nullopt;
    };
    const auto label = wholeUpTo(words[0], kLargestLabel);
    if (!label || words.size() < 6) {
        return std::nullopt;
    }
    const bool isSnap = words.size() >= 7 && colourAt(1) && wholeUpTo(words[5], 1) && wholeUpTo(words[6], 1);
    const auto colour = colourAt(isSnap ? 1 : words.size() - 4);
    std::string name;
    for (std::size_t i = isSnap ? 7 : 1; i < words.size() - (isSnap ? 0 : 4); ++i) {
        name += ' ' + words[i];
    }
    if (!isSnap) {
        std::replace(name.begin(), name.end(), '_', ' ');
    }
    return colour ? std::optional(std::pair(*label, LabelStyle{singleLine(name), *colour})) : std::nullopt;
}

std::string channelsText(Colour colour, char separator) {
    return separator + std::to_string(colour.red) + separator + std::to_string(colour.green) + separator +
           std::to_string(colour.blue) + separator;
}

/// Only CSV can hold a quote.
std::string withoutQuotes(const std::string& name) {
    std::string text = singleLine(name);
    std::ranges::replace(text, '"', '\'');
    return text;
}

} // namespace

LabelStyles parseLabelTable(std::string_view text) {
    if (hasColumn(text, "color_r")) {
        return parseSlicerCsv(text);
    }
    if (hasColumn(text, "index") && hasColumn(text, "name")) {
        return parseBidsTable(text);
    }
    LabelStyles styles;
    bool hasRows = false;
    for (std::size_t number = 1; const std::string_view stored : split(text, '\n')) {
        const std::string line = withoutCellMarks(stored);
        if (!line.empty() && !line.starts_with('#') && !line.starts_with("\"#") && !line.starts_with("sep=")) {
            const auto row = parseRow(wordsOf(line));
            if (!row) {
                throw Error("line " + std::to_string(number) + " is not a row of an ITK-SNAP or 3D Slicer label table");
            }
            addStyle(styles, row->first, row->second);
            hasRows = true;
        }
        ++number;
    }
    if (!hasRows && text.find("# Color table") == std::string_view::npos) { // Slicer saves an empty one like that.
        throw Error("it describes no labels");
    }
    return styles;
}

std::string snapLabelsText(const LabelStyles& styles) {
    std::string text = "################################################\n# ITK-SnAP Label Description File\n"
                       "# IDX R G B A VIS MSH LABEL\n################################################\n"
                       "0 0 0 0 0 0 0 \"Clear Label\"\n";
    for (const auto& [label, style] : styles) {
        text +=
            std::to_string(label) + channelsText(style.colour, ' ') + "1 1 1 \"" + withoutQuotes(style.name) + "\"\n";
    }
    return text;
}

std::string slicerColoursText(const LabelStyles& styles) {
    std::string text = "# Color table\n0 Background 0 0 0 0\n";
    for (const auto& [label, style] : styles) {
        std::string name = withoutQuotes(style.name);
        std::ranges::replace(name, ' ', '_');
        text += std::to_string(label) + ' ' + (name.empty() ? "_" : name) + channelsText(style.colour, ' ') + "255\n";
    }
    return text;
}

std::string bidsTableText(const LabelStyles& styles) {
    std::string text = "index\tname\tcolor\n";
    for (const auto& [label, style] : styles) {
        text += std::to_string(label) + '\t' + csvText(singleLine(style.name)) + "\t#";
        for (const unsigned channel : {style.colour.red, style.colour.green, style.colour.blue}) {
            text += {"0123456789abcdef"[channel / 16], "0123456789abcdef"[channel % 16]};
        }
        text += '\n';
    }
    return text;
}

std::string slicerCsvText(const LabelStyles& styles) {
    std::string text = "LabelValue,Name,Color_R,Color_G,Color_B,Color_A\n";
    for (const auto& [label, style] : styles) {
        text +=
            std::to_string(label) + ',' + csvText(singleLine(style.name)) + channelsText(style.colour, ',') + "255\n";
    }
    return text;
}

} // namespace tarn
