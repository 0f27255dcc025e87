#include "core/io/dicom/attributes.hpp"

#include <gdcmImageReader.h>
#include <gdcmTrace.h>

#include <mutex>

// Pixels go through GDCM, ITK's DICOM library, which also decodes JPEG 2000.
namespace tarn::dicom {
namespace {

/// They are never compressed, and GDCM does not know them.
Buffer<std::byte> floatPixels(const std::filesystem::path& file, VoxelType type) {
    const auto content = loadDicom(file);
    DcmElement* element = nullptr;
    if (content->getDataset()
            ->findAndGetElement(type == VoxelType::Float32 ? DCM_FloatPixelData : DCM_DoubleFloatPixelData, element)
            .bad()) {
        throw Error("its pixels do not match its header");
    }
    Buffer<std::byte> pixels(element->getLength());
    if (element->getPartialValue(pixels.data(), 0, element->getLength()).bad()) {
        throw Error("its pixels cannot be read");
    }
    return pixels;
}

} // namespace

Buffer<std::byte> decodePixels(const std::filesystem::path& file, const Layout& layout) {
    if (layout.type == VoxelType::Float32 || layout.type == VoxelType::Float64) {
        return floatPixels(file, layout.type);
    }
    static std::once_flag silenced;
    std::call_once(silenced, [] {
        gdcm::Trace::WarningOff();
        gdcm::Trace::ErrorOff();
    });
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
