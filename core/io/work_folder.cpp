#include "core/io/work_folder.hpp"

#include "core/io/output_file.hpp"
#include "core/io/raw_file.hpp"
#include "core/io/text_table.hpp"
#include "core/volume/error.hpp"
#include "core/volume/text.hpp"

#include <zlib.h>

namespace tarn {
namespace {

constexpr auto kSettingsFile = "tarn-work.txt";

} // namespace

std::optional<WorkFolder::Settings> WorkFolder::settings() const {
    if (!has(kSettingsFile)) {
        return std::nullopt;
    }
    const std::string text = concerning(folder_ / kSettingsFile, [&] { return readText(folder_ / kSettingsFile); });
    Settings found;
    for (const std::string_view line : split(text, '\n')) {
        if (const std::size_t mark = line.find('='); mark != std::string_view::npos) {
            found.emplace(line.substr(0, mark), line.substr(mark + 1));
        }
    }
    return found;
}

void WorkFolder::claim(const Settings& wanted) {
    if (auto found = settings()) {
        std::vector<std::string> differing;
        for (const auto& [name, value] : wanted) {
            if ((*found)[name] != value) {
                differing.push_back(name);
            }
        }
        if (!differing.empty()) {
            throw FileError(folder_, "it holds the work of a run with other input or settings (" + listed(differing) +
                                         "); remove it, or name another --work-dir");
        }
        return;
    }
    std::error_code error;
    std::filesystem::create_directories(folder_, error);
    if (error || !std::filesystem::is_empty(folder_)) {
        throw FileError(folder_,
                        error ? "cannot be made: " + error.message() : "it is not a work folder, and is not empty");
    }
    std::string text;
    for (const auto& [name, value] : wanted) {
        ((text += name) += '=').append(value) += '\n';
    }
    writeWhole(folder_ / kSettingsFile, text);
}

void WorkFolder::remove() {
    // Under another name first, so that no run resumes from a folder that is half gone.
    const std::filesystem::path doomed = folder_.string() + ".removed";
    std::error_code ignored;
    std::filesystem::rename(folder_, doomed, ignored);
    std::filesystem::remove_all(doomed, ignored);
}

bool WorkFolder::has(const std::string& name) const {
    std::error_code ignored;
    return std::filesystem::exists(folder_ / name, ignored);
}

void WorkFolder::write(const std::string& name, const std::vector<Bytes>& parts) {
    OutputFile file(folder_ / name);
    for (const Bytes part : parts) {
        file.write(part);
    }
    file.commit();
}

void WorkFolder::read(const std::string& name, std::size_t offset, std::span<std::byte> bytes) const {
    RawFile(folder_ / name).read(offset, bytes);
}

std::string fingerprintOf(const std::filesystem::path& path) {
    std::uint64_t sum = 0; // A sum does not depend on the order in which a folder lists its files.
    std::size_t files = 0;
    const auto add = [&](const std::filesystem::path& file) {
        const std::string facts = file.lexically_relative(path).string() + ' ' +
                                  std::to_string(std::filesystem::file_size(file)) + ' ' +
                                  std::to_string(std::filesystem::last_write_time(file).time_since_epoch().count());
        sum += crc32_z(0, reinterpret_cast<const Bytef*>(facts.data()), facts.size());
        ++files;
    };
    if (std::filesystem::is_directory(path)) {
        for (const auto& entry : std::filesystem::recursive_directory_iterator(path)) {
            entry.is_regular_file() ? add(entry) : void();
        }
    } else {
        add(path);
    }
    return std::to_string(files) + '-' + std::to_string(sum);
}

} // namespace tarn
