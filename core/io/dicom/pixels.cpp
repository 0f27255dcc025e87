#include "core/io/dicom/slice.hpp"
#include "core/volume/error.hpp"

#include <gdcmImageReader.h>
#include <gdcmTrace.h>

// Pixels go through GDCM, ITK's DICOM library, which also decodes JPEG 2000.
namespace tarn::dicom {

Buffer<std::byte> decodePixels(const std::filesystem::path& file, const Layout& layout) {
    gdcm::Trace::WarningOff();
    gdcm::Trace::ErrorOff();
    gdcm::ImageReader reader;
    reader.SetFileName(file.c_str());
    if (!reader.Read()) {
        throw Error("its pixels cannot be read");
    }
    const gdcm::Image& image = reader.GetImage();
    using Colours = gdcm::PhotometricInterpretation;
    const Colours::PIType colours = image.GetPhotometricInterpretation();
    const bool decodesToRgb = colours == Colours::RGB || colours == Colours::YBR_RCT || colours == Colours::YBR_ICT;
    if (colours != Colours::MONOCHROME1 && colours != Colours::MONOCHROME2 && !decodesToRgb) {
        throw Error("its colours are stored in a way that cannot be read: only grey and RGB can");
    }
    if (std::cmp_not_equal(image.GetColumns(), layout.columns) || std::cmp_not_equal(image.GetRows(), layout.rows) ||
        image.GetPixelFormat().GetPixelSize() != layout.channels * bytesPerVoxel(layout.type)) {
        throw Error("its pixels do not match its header");
    }

    Buffer<std::byte> pixels(image.GetBufferLength());
    if (!image.GetBuffer(reinterpret_cast<char*>(pixels.data()))) {
        throw Error("its pixels cannot be decoded");
    }
    if (layout.channels == 1 || image.GetPlanarConfiguration() == 0) {
        return pixels;
    }
    Buffer<std::byte> interleaved(pixels.size());
    const std::size_t width = bytesPerVoxel(layout.type);
    const std::size_t plane = static_cast<std::size_t>(layout.columns) * layout.rows;
    for (std::size_t sample = 0; sample < pixels.size() / width; ++sample) {
        const std::size_t pixel = sample / (3 * plane) * plane + sample % plane;
        std::copy_n(&pixels[sample * width], width, &interleaved[(3 * pixel + sample / plane % 3) * width]);
    }
    return interleaved;
}

} // namespace tarn::dicom
