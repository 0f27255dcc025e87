#include "core/io/arrays/array_files.hpp"

#include "core/arrays/tiling.hpp"
#include "core/io/arrays/zarr_groups.hpp"
#include "core/io/input_file.hpp"
#include "core/volume/error.hpp"
#include "core/volume/parallel.hpp"
#include "core/volume/text.hpp"

namespace tarn {
namespace {

enum class ArrayFormat : std::uint8_t { Npy, Hdf5, Zarr, Precomputed };

struct ArrayName {
    std::string_view extension;
    ArrayFormat format;
};

constexpr std::array<ArrayName, 6> kArrayNames{{{".npy", ArrayFormat::Npy},
                                                {".h5", ArrayFormat::Hdf5},
                                                {".hdf5", ArrayFormat::Hdf5},
                                                {".hdf", ArrayFormat::Hdf5},
                                                {".zarr", ArrayFormat::Zarr},
                                                {".precomputed", ArrayFormat::Precomputed}}};

std::optional<ArrayFormat> arrayFormatNamed(const std::filesystem::path& file) {
    const auto* const found = std::ranges::find(kArrayNames, lowerCase(file.extension()), &ArrayName::extension);
    return found != kArrayNames.end() ? std::optional(found->format) : std::nullopt;
}

bool isFolder(ArrayFormat format) {
    return format == ArrayFormat::Zarr || format == ArrayFormat::Precomputed;
}

/// Puts the file's name on what reading a part of it throws.
class NamedArray : public ArraySource {
public:
    NamedArray(SharedArray source, std::filesystem::path path)
        : ArraySource(source->info()), source_(std::move(source)), path_(std::move(path)) {}

    [[nodiscard]] Volume read(const Box& box) const override {
        return concerning(path_, [&] { return source_->read(box); });
    }

private:
    SharedArray source_;
    std::filesystem::path path_;
};

std::optional<OpenArray> openByFormat(const std::filesystem::path& file, const std::string& dataset) {
    if (std::filesystem::is_directory(file)) {
        if (zarrDescription(file) || arrayFormatNamed(file) == ArrayFormat::Zarr) {
            return openZarr(file / std::filesystem::path(dataset).relative_path());
        }
        if (lowerCase(file.extension()) == ".n5") {
            throw Error("N5 cannot be read; convert it to Zarr");
        }
        const bool isPrecomputed = arrayFormatNamed(file) == ArrayFormat::Precomputed ||
                                   (std::filesystem::is_regular_file(file / "info") &&
                                    InputFile(file / "info").readRest().find("\"scales\"") != std::string::npos);
        return isPrecomputed ? std::optional(openPrecomputed(file)) : std::nullopt;
    }
    const auto format = arrayFormatNamed(file);
    if (!format) {
        return std::nullopt;
    }
    requireReadable(file);
    if (isFolder(*format)) {
        throw Error("it is a file, and that format is a folder");
    }
    return format == ArrayFormat::Npy ? openNpy(file) : openHdf5(file, dataset);
}

/// Something in the file or folder that is no part of an earlier output like this one.
std::optional<std::string> otherContent(const std::filesystem::path& file, ArrayFormat format,
                                        const std::string& dataset) {
    if (!isFolder(format)) {
        return format == ArrayFormat::Hdf5 ? otherContentOfHdf5(file, dataset) : std::nullopt;
    }
    for (const auto& entry : std::filesystem::directory_iterator(file)) {
        std::string name = entry.path().filename();
        const bool isScale = name == "0" && !std::filesystem::exists(entry.path() / ".zgroup");
        if (!isScale && name != "info" && name != ".zattrs" && name != ".zgroup") {
            return name;
        }
    }
    return std::nullopt;
}

void requireReplaceable(const std::filesystem::path& file, const std::string& dataset) {
    const ArrayFormat format = arrayFormatNamed(file).value();
    if (format == ArrayFormat::Zarr && !dataset.empty()) {
        throw Error("cannot be written: a Zarr output is a whole folder, and takes no dataset name");
    }
    if (!std::filesystem::exists(file)) {
        return;
    }
    if (isFolder(format) ? !std::filesystem::is_directory(file) : !std::filesystem::is_regular_file(file)) {
        throw Error(isFolder(format) ? "cannot be written: it is not a folder"
                                     : "cannot be written: it is a folder or a device");
    }
    if (const auto other = otherContent(file, format, dataset)) {
        throw Error("it also holds " + *other + ", which writing it would lose; give the output another name");
    }
}

/// Whole chunks of the output, and of the source if it can be. Long rows suit the formats that are one file.
Tiling partsToWrite(const ArrayInfo& info, std::size_t bytesEach) {
    constexpr int kEdge = ArrayWriter::kChunkEdge;
    Index3 part{};
    std::ranges::transform(info.chunk, part.begin(),
                           [](int side) { return std::max(1, std::min(side, 256) / kEdge) * kEdge; });
    const std::size_t partBytes = info.bytesPerVoxel() * part[0] * part[1] * part[2];
    part[0] *= static_cast<int>(std::clamp<std::size_t>(bytesEach / partBytes, 1, info.grid.extent[0] / part[0] + 1));
    return {info.grid.extent, part};
}

} // namespace

std::pair<std::filesystem::path, std::string> splitContainer(const std::filesystem::path& path) {
    const std::string lower = lowerCase(path);
    for (const auto& [extension, format] : kArrayNames) {
        const bool hasDatasets = format == ArrayFormat::Hdf5 || format == ArrayFormat::Zarr;
        if (const std::size_t at = lower.find(std::string(extension) + ':');
            hasDatasets && at != std::string::npos && !std::filesystem::exists(path)) {
            return {path.string().substr(0, at + extension.size()), path.string().substr(at + extension.size() + 1)};
        }
    }
    return {lower.ends_with(".zarr/") || lower.ends_with(".precomputed/") ? path.parent_path() : path, ""};
}

std::optional<OpenArray> openArray(const std::filesystem::path& path) {
    const auto parts = splitContainer(path);
    auto array = concerning(path, [&] { return openByFormat(parts.first, parts.second); });
    if (array) {
        array->voxels = std::make_shared<const NamedArray>(array->voxels, path);
    }
    return array;
}

std::vector<std::string> arrayExtensions() {
    std::vector<std::string> extensions(kArrayNames.size());
    std::ranges::transform(kArrayNames, extensions.begin(), &ArrayName::extension);
    return extensions;
}

bool isArrayName(const std::filesystem::path& path) {
    return arrayFormatNamed(splitContainer(path).first).has_value();
}

ArrayOutput::ArrayOutput(const std::filesystem::path& path, const Team& team) {
    std::tie(file_, dataset_) = splitContainer(path);
    if (team.isLeader()) {
        concerning(file_, [&] { requireReplaceable(file_, dataset_); });
        staged_.emplace(file_);
    }
}

void ArrayOutput::write(const ArraySource& source, const Provenance& provenance, bool isLabels, Team& team,
                        Progress& progress) {
    const ArrayFormat format = arrayFormatNamed(file_).value();
    const ArrayInfo& info = source.info();
    const std::size_t bytes = availableMemory();
    const std::size_t workers = std::clamp<std::size_t>(bytes / (8 * info.chunkBytes() + 4'000'000), 1, threadCount());
    const Tiling parts = partsToWrite(info, std::min<std::size_t>(bytes / workers / 4, 64'000'000));
    const auto writeAmong = [&](Team& writers) {
        constexpr std::array kCreate{createNpy, createHdf5, createOmeZarr, createPrecomputed};
        const auto writer = kCreate[static_cast<std::size_t>(format)](
            {StagedPath::beside(file_), info, dataset_, isLabels, provenance.planar, provenance.styles});
        writers.share(parts.count(), workers, progress,
                      [&](std::size_t part) { writer->write(parts.box(part), source.read(parts.box(part))); });
        writers.onLeader(progress, [&] { writer->finish(); });
    };
    try {
        concerning(StagedPath::beside(file_), [&] {
            Team alone;
            isFolder(format) ? writeAmong(team) : team.onLeader(progress, [&] { writeAmong(alone); });
        });
    } catch (const FileError& error) { // The user knows nothing of the staged name.
        const std::string staged = StagedPath::beside(file_).string() + ": ";
        if (const std::string message = error.what(); message.starts_with(staged)) {
            throw FileError(file_, message.substr(staged.size()));
        }
        throw;
    }
}

void ArrayOutput::commit() {
    if (staged_) {
        staged_->commit();
    }
}

void writeArray(const std::filesystem::path& path, const ArraySource& source, const Provenance& provenance,
                bool isLabels, Team& team, Progress& progress) {
    ArrayOutput output(path, team);
    team.wait(progress);
    output.write(source, provenance, isLabels, team, progress);
    output.commit();
}

} // namespace tarn
