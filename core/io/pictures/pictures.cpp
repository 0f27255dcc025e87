#include "core/io/pictures/pictures.hpp"

#include "core/io/files/input_file.hpp"
#include "core/io/itk/itk_reader.hpp"
#include "core/volume/error.hpp"

#include <itkBMPImageIO.h>
#include <itkJPEGImageIO.h>
#include <itkPNGImageIO.h>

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

} // namespace

Scan readPicture(const std::filesystem::path& path, Progress& /*progress*/) {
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
