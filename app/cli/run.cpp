#include "app/cli/run.hpp"

#include "core/io/arrays/array_files.hpp"
#include "core/volume/error.hpp"
#include "core/volume/memory.hpp"
#include "core/volume/text.hpp"

#include <iostream>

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

Run::Run() {
    progress_.begin("Read");
}

void Run::startComputing() {
    enterPhase(1);
}

void Run::startWriting(std::optional<double> share) {
    enterPhase(2);
    share ? progress_.beginShare("Write", *share) : progress_.begin("Write");
}

Scan Run::read(const std::filesystem::path& path, const ReadOptions& options) {
    Scan scan = readScan(path, options, progress_);
    warnAbout(path, std::exchange(scan.notices, {}));
    return scan;
}

LabelFile Run::readLabels(const std::filesystem::path& path, const std::optional<Grid>& grid) {
    LabelFile file = tarn::readLabels(path, grid, progress_);
    warnAbout(path, file.notices);
    return file;
}

LabelMap Run::readMask(const std::filesystem::path& path, const Grid& grid) {
    const LabelFile file = tarn::readMask(path, grid, progress_);
    warnAbout(path, file.notices);
    return file.labels;
}

void Run::warnAbout(const std::filesystem::path& path, const std::vector<std::string>& notices) {
    for (const std::string& notice : notices) {
        warn(path.string() + ": " + notice);
    }
}

void Run::writeLabels(const std::filesystem::path& path, const Volume& labels, const Provenance& source) {
    tarn::writeLabels(path, labels, source, progress_);
    warn(noticesOfWriting(path, labels.grid()));
}

void Run::writeArray(const std::filesystem::path& path, const ArraySource& voxels, const Provenance& source,
                     Content content, Team& team) {
    ArrayOutput output(path, team);
    team.wait(progress_);
    output.write(voxels, source, content == Content::Labels, availableMemory(), team, progress_);
    output.commit();
    warn(noticesOfWriting(path, voxels.info().grid));
}

Scan Run::readVolume(const std::filesystem::path& path, const ReadOptions& options) {
    Scan scan = read(path, options);
    if (scan.volume.frameCount() > 1) {
        throw FileError(path,
                        "it has " + std::to_string(scan.volume.frameCount()) + " frames; choose one with --frame");
    }
    return scan;
}

void Run::print(bool asJson, bool quiet) {
    enterPhase(phase_);
    if (silent_) {
        return;
    }
    if (!quiet) {
        for (const std::string& warning : warnings_) {
            std::cerr << "warning: " << warning << '\n';
        }
        std::cerr << messages_;
    }
    if (asJson) {
        report_["seconds"] = {{"read", seconds_[0]}, {"compute", seconds_[1]}, {"write", seconds_[2]}};
        report_["peak_resident_bytes"] = peakResidentMemory();
        report_["warnings"] = warnings_;
        printJson(report_);
    } else {
        std::cout << answer_;
    }
    if (!std::cout.flush()) {
        throw Error("standard output cannot be written");
    }
}

void Run::enterPhase(std::size_t phase) {
    seconds_[std::exchange(phase_, phase)] += std::exchange(phaseClock_, {}).seconds();
}

void declareReadOptions(Arguments& arguments, ReadOptions& options) {
    arguments.whole("--series", options.series, 0, "The DICOM series to read, from 0, as `info` lists them");
    arguments.whole("--frame", options.frame, 0, "The time point to read, from 0");
}

void declareMemoryLimit(Arguments& arguments, std::optional<std::size_t>& bytes) {
    arguments.text(
        "--memory", "SIZE", [&bytes](const std::string& text) { bytes = parseBytes(text); },
        "The most memory that each process may take, such as 512M or 8GiB");
}

void requireDistinct(const std::filesystem::path& output,
                     std::initializer_list<std::optional<std::filesystem::path>> others) {
    const auto resolved = [](const std::filesystem::path& path) {
        std::error_code error;
        const auto result = std::filesystem::weakly_canonical(std::filesystem::absolute(fileOf(path), error), error);
        return error ? path : result;
    };
    for (const auto& other : others) {
        if (other && (resolved(*other) / "").string().starts_with((resolved(output) / "").string())) { // Or lies in it.
            throw FileError(output, "the command also uses this file for something else; give the output another name");
        }
    }
}

void requireNotPartOf(const std::filesystem::path& output, const Scan& scan) {
    if (isPartOf(output, scan)) {
        throw FileError(output, "this is the image itself; give the output another name");
    }
}

void printJson(const Json& json) {
    std::cout << json.dump(2, ' ', false, Json::error_handler_t::replace) << '\n';
}

} // namespace tarn::cli
