#include "core/io/itk_reader.hpp"

#include "core/io/compression.hpp"
#include "core/io/input_file.hpp"
#include "core/io/stored_values.hpp"
#include "core/volume/error.hpp"
#include "core/volume/text.hpp"

#include <itkBMPImageIO.h>
#include <itkJPEGImageIO.h>
#include <itkMetaImageIO.h>
#include <itkPNGImageIO.h>

namespace tarn {
namespace {

VoxelType sampleType(const itk::ImageIOBase& io) {
    using Component = itk::IOComponentEnum;
    switch (io.GetComponentType()) {
    case Component::UCHAR: return VoxelType::UInt8;
    case Component::CHAR: return VoxelType::Int8;
    case Component::USHORT: return VoxelType::UInt16;
    case Component::SHORT: return VoxelType::Int16;
    case Component::UINT: return VoxelType::UInt32;
    case Component::INT: return VoxelType::Int32;
    case Component::ULONG:
    case Component::ULONGLONG: return VoxelType::UInt64;
    case Component::LONG:
    case Component::LONGLONG: return VoxelType::Int64;
    case Component::FLOAT: return VoxelType::Float32;
    case Component::DOUBLE: return VoxelType::Float64;
    default: throw Error("its voxel type is not one that can be used");
    }
}

Grid gridOfImage(const itk::ImageIOBase& io) {
    const unsigned axes = std::min(io.GetNumberOfDimensions(), 3U);
    std::array<std::int64_t, 3> size{1, 1, 1};
    Grid grid;
    for (unsigned axis = 0; axis < axes; ++axis) {
        size[axis] = static_cast<std::int64_t>(io.GetDimensions(axis));
        grid.origin[axis] = io.GetOrigin(axis);
        grid.spacing[axis] = io.GetSpacing(axis);
        const std::vector<double> direction = io.GetDirection(axis);
        std::copy_n(direction.begin(), axes, grid.axes[axis].values.begin());
    }
    return Grid::fromSteps({size[0], size[1], size[2]}, {grid.step(0), grid.step(1), grid.step(2)}, grid.origin);
}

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

/// Goes to the ImageIO directly, which reads into our buffer and shows every axis. ITK's ImageFileReader would drop
/// frames and mix colours silently.
Scan readWith(itk::ImageIOBase& io, const std::filesystem::path& path, std::string format,
              const std::function<void(std::span<std::byte>)>& readVoxels) {
    io.SetFileName(path.string());
    io.ReadImageInformation();
    if (io.GetPixelType() == itk::IOPixelEnum::COMPLEX) {
        throw Error("its voxels are complex numbers");
    }
    const unsigned axes = io.GetNumberOfDimensions();
    const std::size_t channels = io.GetNumberOfComponents();
    const bool colour = io.GetPixelType() == itk::IOPixelEnum::RGB || io.GetPixelType() == itk::IOPixelEnum::RGBA;
    itk::ImageIORegion everything(axes);
    auto planes = static_cast<double>(channels);
    for (unsigned axis = 0; axis < axes; ++axis) {
        everything.SetSize(axis, io.GetDimensions(axis));
        planes *= axis < 3 ? 1 : static_cast<double>(io.GetDimensions(axis));
    }
    if (axes == 0 || planes < 1 || planes > Extent::kMaxVoxels) {
        throw Error("its header gives no usable size");
    }

    Scan scan{Volume(gridOfImage(io), sampleType(io), static_cast<std::size_t>(planes))};
    io.SetIORegion(everything);
    readVoxels(scan.volume.writableBytes());
    if (colour) {
        scan.volume = brightnessOf(scan.volume, channels);
        scan.notices.emplace_back(kColourNotice);
    } else if (channels > 1) {
        if (scan.volume.frameCount() != channels) {
            throw Error("it has both several frames and several values in each voxel");
        }
        scan.volume = separateFrames(scan.volume);
    }
    scan.provenance = {
        .format = std::move(format), .planar = axes <= 2, .frameSeconds = axes > 3 ? io.GetSpacing(3) : 1};
    return scan;
}

/// MetaIO reports faults only by printing them. This collects what it prints.
class Complaints {
public:
    Complaints() : errors_(std::cerr.rdbuf(&text_)), output_(std::cout.rdbuf(&text_)) {}
    Complaints(const Complaints&) = delete;
    Complaints& operator=(const Complaints&) = delete;
    Complaints(Complaints&&) = delete;
    Complaints& operator=(Complaints&&) = delete;

    ~Complaints() {
        std::cerr.rdbuf(errors_);
        std::cout.rdbuf(output_);
    }

    [[nodiscard]] std::string first() const { return text_.str().substr(0, text_.str().find('\n')); }

private:
    std::stringbuf text_;
    std::streambuf* errors_;
    std::streambuf* output_;
};

/// Reads the usual kinds of MetaImage data, raw or compressed in one file, because MetaIO accepts them cut short.
void readMetaVoxels(const MetaImage& meta, const std::filesystem::path& header, std::span<std::byte> bytes,
                    Progress& progress) {
    const bool local = lowerCase(meta.ElementDataFileName()) == "local";
    const auto path = local ? header : header.parent_path() / meta.ElementDataFileName();
    concerning(path, [&] {
        requireReadable(path);
        std::ifstream stream(path, std::ios::binary);
        for (std::string line; local && std::getline(stream, line) && !trimmed(line).starts_with("ElementDataFile");) {
        }
        if (meta.HeaderSize() > 0) {
            stream.seekg(meta.HeaderSize());
        } else if (meta.HeaderSize() == -1 && !meta.CompressedData()) {
            stream.seekg(-std::ssize(bytes), std::ios::end);
        }
        if (meta.CompressedData()) {
            decompress(stream, bytes, progress);
        } else if (!stream.read(reinterpret_cast<char*>(bytes.data()), std::ssize(bytes))) {
            throw Error("the file is cut short");
        }
    });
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
            Scan scan =
                readWith(*io, path, format, [&reader = *io](std::span<std::byte> bytes) { reader.Read(bytes.data()); });
            scan.volume = scan.volume.frame(0).placedOn(
                {.extent = scan.volume.extent(), .assumed = true}); // Without transparency, or a printer's resolution.
            return scan;
        } catch (const itk::ExceptionObject&) {
            throw Error("the picture is damaged or cut short");
        }
    }
    throw Error("it is not the kind of picture that its name says");
}

Scan readMetaImage(const std::filesystem::path& path, Progress& progress) {
    const auto io = itk::MetaImageIO::New();
    const Complaints complaints;
    const auto readVoxels = [&](std::span<std::byte> bytes) {
        const MetaImage& meta = *io->GetMetaImagePointer();
        const std::string_view data = meta.ElementDataFileName();
        if (meta.BinaryData() && !data.starts_with("LIST") && data.find('%') == std::string_view::npos) {
            readMetaVoxels(meta, path, bytes, progress);
            if (meta.BinaryDataByteOrderMSB()) {
                swapByteOrder(bytes, io->GetComponentSize());
            }
        } else if (io->Read(bytes.data()); !complaints.first().empty()) {
            throw Error("its voxels are missing or cut short");
        }
    };
    try {
        return readWith(*io, path, "MetaImage", readVoxels);
    } catch (const itk::ExceptionObject&) {
        throw Error("cannot be read as MetaImage: " + complaints.first());
    }
}

} // namespace tarn
