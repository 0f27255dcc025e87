#include "core/io/pictures/pictures.hpp"

#include "core/io/files/input_file.hpp"
#include "core/io/itk/itk_reader.hpp"
#include "core/volume/error.hpp"

#include <itkBMPImageIO.h>
#include <itkJPEGImageIO.h>
#include <itkPNGImageIO.h>
#include <png.h>

namespace tarn {
namespace {

/// ITK's readers fill the missing part of a JPEG or a BMP silently.
void requireWholePicture(const std::filesystem::path& path, std::string_view format) {
    const std::string bytes = InputFile(path).readRest();
    std::uint32_t statedSize = 0;
    bytes.copy(reinterpret_cast<char*>(&statedSize), sizeof(statedSize), 2);
    const std::size_t end = bytes.rfind("\xff\xd9");
    const bool jpegIsCut = format == "JPEG" && (end == std::string::npos || end < bytes.rfind("\xff\xda"));
    if (jpegIsCut || (format == "BMP" && bytes.size() < statedSize) ||
        (format == "PNG" && bytes.rfind("IEND") == std::string::npos)) {
        throw Error("the picture is cut short");
    }
}

constexpr auto kPaletteNotice = "It has a palette of colours, and its values are the indices into that.";

/// Masks are saved with a palette so that they can be seen, and the labels are the indices.
void takePngIndices(const std::filesystem::path& path, Scan& scan) {
    png_image picture{};
    picture.version = PNG_IMAGE_VERSION;
    const std::unique_ptr<png_image, decltype(&png_image_free)> closer(&picture, &png_image_free);
    if (png_image_begin_read_from_file(&picture, path.c_str()) == 0 ||
        (picture.format & PNG_FORMAT_FLAG_COLORMAP) == 0 ||
        std::size_t{1} * picture.width * picture.height != scan.volume.extent().voxelCount()) {
        return;
    }
    picture.format = PNG_FORMAT_RGBA_COLORMAP;
    std::array<std::array<std::uint8_t, 4>, 256> palette{};
    Volume indices(scan.volume.grid(), VoxelType::UInt8);
    if (png_image_finish_read(&picture, nullptr, indices.writableBytes().data(), 0, palette.data()) == 0) {
        throw Error("the picture is damaged or cut short");
    }
    if (!std::ranges::all_of(palette, [](const auto& entry) { return entry[0] == entry[1] && entry[1] == entry[2]; })) {
        scan.volume = indices;
        scan.notices = {kPaletteNotice};
    }
}

void takeBmpIndices(const std::filesystem::path& path, Scan& scan) {
    const auto io = itk::BMPImageIO::New();
    io->SetExpandRGBPalette(false);
    const Scan stored = readWithItk(*io, path, "BMP", [&](std::span<std::byte> bytes) { io->Read(bytes.data()); });
    const auto isGrey = [](const auto& entry) { return entry[0] == entry[1] && entry[1] == entry[2]; };
    if (io->GetIsReadAsScalarPlusPalette() && !std::ranges::all_of(io->GetColorPalette(), isGrey)) {
        scan.volume = stored.volume.placedOn(scan.volume.grid());
        scan.notices = {kPaletteNotice};
    }
}

} // namespace

Scan readPicture(const std::filesystem::path& path, Progress& /*progress*/) {
    Scan scan = readPictureAsShown(path);
    if (scan.provenance.format == "PNG") {
        takePngIndices(path, scan);
    } else if (scan.provenance.format == "BMP") {
        takeBmpIndices(path, scan);
    }
    return scan;
}

Scan readPictureAsShown(const std::filesystem::path& path) {
    const std::array<std::pair<itk::ImageIOBase::Pointer, const char*>, 3> readers{
        {{itk::PNGImageIO::New(), "PNG"}, {itk::JPEGImageIO::New(), "JPEG"}, {itk::BMPImageIO::New(), "BMP"}}};
    for (const auto& [io, format] : readers) {
        if (!io->CanReadFile(path.c_str())) {
            continue;
        }
        requireWholePicture(path, format);
        try {
            Scan scan = readWithItk(*io, path, format,
                                    [&reader = *io](std::span<std::byte> bytes) { reader.Read(bytes.data()); });
            scan.volume = scan.volume.frame(0).placedOn(
                {.extent = scan.volume.extent(), .assumed = true}); // Without transparency, or a printer's resolution.
            return scan;
        } catch (const itk::ExceptionObject&) {
            throw Error("the picture is damaged or cut short");
        }
    }
    throw Error("it is not the kind of picture that its name says");
}

} // namespace tarn
