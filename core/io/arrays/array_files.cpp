#include "core/io/arrays/array_files.hpp"

#include "core/arrays/tiling.hpp"
#include "core/io/arrays/zarr_metadata.hpp"
#include "core/io/input_file.hpp"
#include "core/volume/error.hpp"
#include "core/volume/parallel.hpp"
#include "core/volume/text.hpp"

namespace tarn {
namespace {

enum class ArrayFormat : std::uint8_t { Npy, Hdf5, Zarr, Precomputed };

std::optional<ArrayFormat> arrayFormatNamed(const std::filesystem::path& file) {
    using enum ArrayFormat;
    const std::map<std::string, ArrayFormat> formats{{".npy", Npy},  {".h5", Hdf5},   {".hdf5", Hdf5},
                                                     {".hdf", Hdf5}, {".zarr", Zarr}, {".precomputed", Precomputed}};
    const auto found = formats.find(lowerCase(file.extension()));
    return found != formats.end() ? std::optional(found->second) : std::nullopt;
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
    if (format != ArrayFormat::Npy && format != ArrayFormat::Hdf5) {
        throw Error("it is a file, and that format is a folder");
    }
    return format == ArrayFormat::Npy ? openNpy(file) : openHdf5(file, dataset);
}

void requireReplaceable(const std::filesystem::path& file, const std::string& dataset) {
    const ArrayFormat format = arrayFormatNamed(file).value();
    const bool isFolder = format == ArrayFormat::Zarr || format == ArrayFormat::Precomputed;
    if (format == ArrayFormat::Zarr && !dataset.empty()) {
        throw Error("cannot be written: a Zarr output is a whole folder, and takes no dataset name");
    }
    if (!std::filesystem::exists(file)) {
        return;
    }
    if (isFolder ? !std::filesystem::is_directory(file) : !std::filesystem::is_regular_file(file)) {
        throw Error(isFolder ? "cannot be written: it is not a folder"
                             : "cannot be written: it is a folder or a device");
    }
    std::vector<std::string> others;
    if (format == ArrayFormat::Hdf5) {
        others = datasetsOfHdf5(file);
        std::erase_if(others, [&, alone = others.size() == 1](const std::string& name) {
            return dataset.empty() ? alone : name == std::filesystem::path("/") / dataset;
        });
    }
    for (const auto& entry :
         isFolder ? std::filesystem::directory_iterator(file) : std::filesystem::directory_iterator()) {
        if (const std::string name = entry.path().filename();
            name != "0" && name != "info" && name != ".zattrs" && name != ".zgroup") {
            others.push_back(name);
        }
    }
    if (!others.empty()) {
        throw Error("it also holds " + others.front() + ", which writing it would lose; give the output another name");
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
    for (const std::string_view extension : {".h5:", ".hdf5:", ".hdf:", ".zarr:"}) {
        if (const std::size_t at = lower.find(extension); at != std::string::npos && !std::filesystem::exists(path)) {
            return {path.string().substr(0, at + extension.size() - 1), path.string().substr(at + extension.size())};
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

void ArrayOutput::write(const ArraySource& source, const Provenance& provenance, bool isLabels, std::size_t bytes,
                        Team& team, Progress& progress) {
    const ArrayFormat format = arrayFormatNamed(file_).value();
    const ArrayInfo& info = source.info();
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
        concerning(file_, [&] {
            Team alone;
            format == ArrayFormat::Zarr || format == ArrayFormat::Precomputed
                ? writeAmong(team)
                : team.onLeader(progress, [&] { writeAmong(alone); });
        });
    } catch (const FileError& error) { // The user knows nothing of the staged name.
        const std::string message = error.what();
        if (message.starts_with(StagedPath::beside(file_).string())) {
            throw FileError(file_, message.substr(message.rfind("cannot be")));
        }
        throw;
    }
}

void ArrayOutput::commit() {
    if (staged_) {
        staged_->commit();
    }
}

} // namespace tarn
