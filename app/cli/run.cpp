#include "app/cli/run.hpp"

#include "core/volume/error.hpp"
#include "core/volume/memory.hpp"

#include <iostream>

namespace tarn::cli {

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
