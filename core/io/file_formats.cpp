#include "core/io/file_formats.hpp"

#include "core/io/arrays/array_files.hpp"
#include "core/io/dicom/segmentation.hpp"
#include "core/io/image_files.hpp"
#include "core/io/itk_reader.hpp"
#include "core/io/nifti.hpp"
#include "core/io/npy.hpp"
#include "core/io/nrrd_reader.hpp"
#include "core/io/text_header_writers.hpp"
#include "core/io/tiff.hpp"
#include "core/volume/error.hpp"
#include "core/volume/text.hpp"

namespace tarn {
namespace {

template <Compression Kind>
void writeNiftiAs(OutputFile& file, const Volume& volume, const Provenance& source, Progress& progress) {
    writeNifti(file, volume, source, Kind, progress);
}

constexpr std::array kFormats{
    Format{".nii.gz", readNifti, writeNiftiAs<Compression::Gzip>},
    Format{".nii", readNifti, writeNiftiAs<Compression::None>},
    Format{".hdr", readNifti},
    Format{".hdr.gz", readNifti},
    Format{".img", readNifti},
    Format{".img.gz", readNifti},
    Format{".seg.nrrd", readNrrd, writeSlicerSegmentation},
    Format{".nrrd", readNrrd, writeNrrd},
    Format{".nhdr", readNrrd},
    Format{".mha", readMetaImage, writeMetaImage},
    Format{".mhd", readMetaImage},
    Format{".npy", readNpy, writeNpy},
    Format{".tif", readTiff, writeTiff},
    Format{".tiff", readTiff, writeTiff},
    Format{".png", readPicture},
    Format{".jpg", readPicture},
    Format{".jpeg", readPicture},
    Format{".bmp", readPicture},
};

} // namespace

const Format* formatOf(const std::filesystem::path& path) {
    const std::string name = lowerCase(path.filename());
    const auto* const format =
        std::find_if(kFormats.begin(), kFormats.end(), [&](const Format& f) { return name.ends_with(f.extension); });
    return format != kFormats.end() ? format : nullptr;
}

const Format& writableFormatOf(const std::filesystem::path& path) {
    static constexpr Format kDicomSeg{kDicomSegExtension, nullptr, dicom::writeSegmentation};
    if (lowerCase(path.extension()) == kDicomSegExtension) {
        return kDicomSeg;
    }
    const Format* const format = formatOf(path);
    if (format == nullptr || format->write == nullptr) {
        throw FileError(path,
                        "cannot be written: the name must end in one of " + listed(imageExtensions()) + " or .dcm");
    }
    return *format;
}

std::vector<std::string> readableExtensions() {
    std::vector<std::string> extensions;
    extensions.reserve(kFormats.size());
    for (const Format& format : kFormats) {
        extensions.emplace_back(format.extension);
    }
    std::ranges::copy_if(arrayExtensions(), std::back_inserter(extensions),
                         [](const std::string& extension) { return formatOf(extension) == nullptr; });
    return extensions;
}

std::vector<std::string> writableExtensions() {
    std::vector<std::string> extensions;
    for (const Format& format : kFormats) {
        if (format.write != nullptr) {
            extensions.emplace_back(format.extension);
        }
    }
    return extensions;
}

std::vector<std::string> chunkedExtensions() {
    return {".h5", ".zarr", ".precomputed", ".npy"};
}

std::vector<std::string> imageExtensions() {
    auto extensions = writableExtensions();
    std::ranges::copy_if(chunkedExtensions(), std::back_inserter(extensions),
                         [](const std::string& extension) { return formatOf(extension) == nullptr; });
    return extensions;
}

std::vector<std::string> noticesOfWriting(const std::filesystem::path& path, const Grid& grid) {
    const Format* const format = formatOf(path);
    const std::string extension = lowerCase(fileOf(path).extension());
    if (grid.assumed) {
        return {};
    }
    if (extension == ".zarr" || extension == ".precomputed") {
        const bool keepsOrigin = extension == ".zarr" || voxelOffsetOf(grid);
        return std::vector(keepsOrigin && grid.axes == Grid().axes ? 0 : 1,
                           fileOf(path).filename().string() +
                               (keepsOrigin ? " keeps the voxels' size and origin, but not their orientation."
                                            : " keeps the voxels' size, but not their position or orientation."));
    }
    if (isArrayName(path) || (format != nullptr && format->write == writeTiff)) {
        return {path.filename().string() + " keeps the voxels, but not their size, position or orientation."};
    }
    return {};
}

} // namespace tarn
