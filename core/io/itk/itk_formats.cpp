#include "core/io/itk/itk_formats.hpp"

#include "core/io/files/input_file.hpp"
#include "core/io/files/stored_values.hpp"
#include "core/io/hdf5/hdf5_library.hpp"
#include "core/io/itk/itk_reader.hpp"
#include "core/system/temporary_folder.hpp"
#include "core/volume/resample.hpp"
#include "core/volume/text.hpp"

#include <itkGiplImageIO.h>
#include <itkMINCImageIO.h>
#include <itkMRCImageIO.h>
#include <itkMetaDataObject.h>
#include <itkVTKImageIO.h>

#include <fstream>
#include <sstream>

namespace tarn {
namespace {

std::string startOfFile(const std::filesystem::path& path, std::size_t most) {
    std::string bytes(most, '\0');
    bytes.resize(InputFile(path).readSome(std::as_writable_bytes(std::span(bytes))));
    return bytes;
}

void copyUnpacked(const std::filesystem::path& path, const std::filesystem::path& copy, const Progress& progress) {
    InputFile file(path);
    std::ofstream out(copy, std::ios::binary);
    std::string block(std::size_t{1} << 20U, '\0');
    while (const std::size_t count = file.readSome(std::as_writable_bytes(std::span(block)))) {
        progress.throwIfCancelled();
        if (!out.write(block.data(), static_cast<std::streamsize>(count)).flush()) {
            throw Error("it is unpacked into " + copy.parent_path().string() + ", which " + writeFailure(errno));
        }
    }
}

/// Returns `read(a file that is not compressed)`. ITK unpacks only some formats, and MINC's library calls a shell.
template <class Read>
Scan readUnpacked(const std::filesystem::path& path, const std::string& format, const Progress& progress,
                  const Read& read) {
    std::optional<TemporaryFolder> folder;
    if (lowerCase(path.extension()) == ".gz") {
        copyUnpacked(path, folder.emplace().path() / "unpacked", progress);
    }
    try {
        return read(folder ? folder->path() / "unpacked" : path);
    } catch (const itk::ExceptionObject& error) {
        const std::string_view text = trimmed(error.GetDescription());
        const std::size_t afterClass = text.find("): ");
        throw Error("it is damaged, or a kind of " + format + " that cannot be read: " +
                    singleLine(text.substr(afterClass == std::string_view::npos ? 0 : afterClass + 3, 100)));
    }
}

/// ITK would leave the rest of a file that is cut short empty, without a word.
void readStoredVoxels(const std::filesystem::path& path, std::size_t offset, const itk::ImageIOBase& io, bool bigEndian,
                      std::span<std::byte> bytes, Progress& progress) {
    InputFile file(path);
    file.skipTo(offset);
    file.read(bytes, progress);
    swapByteOrder(bytes, bigEndian ? io.GetComponentSize() : 1);
}

const itk::MRCHeaderObject& headerOfMrc(const itk::MRCImageIO& io) {
    itk::MRCHeaderObject::ConstPointer header;
    itk::ExposeMetaData(io.GetMetaDataDictionary(), itk::MRCImageIO::m_MetaDataHeaderName, header);
    return *header; // The reader holds it.
}

/// ITK takes the columns, rows and sections for x, y and z, whatever the header says.
Grid gridOfMrc(const itk::MRCHeaderObject::Header& header, const Grid& ofItk) {
    constexpr double kMillimetresInAnAngstrom = 1e-7;
    const std::array order{header.mapc - 1, header.mapr - 1, header.maps - 1};
    const bool hasOrder = std::ranges::is_permutation(order, std::array{0, 1, 2});
    const double unit = ofItk.spacing == Vec3(1, 1, 1) ? 1 : kMillimetresInAnAngstrom; // That stands for no size.
    Grid grid{.extent = ofItk.extent, .origin = ofItk.origin * unit, .assumed = true};
    for (std::size_t axis = 0; axis < 3; ++axis) {
        grid.axes[axis] = ofItk.axes[hasOrder ? order[axis] : axis];
        grid.spacing[axis] = ofItk.spacing[hasOrder ? order[axis] : axis] * unit;
    }
    return grid;
}

/// ITK passes on MINC's Right-Anterior-Superior as it is, and gives time points as the values of a voxel.
Scan readPlainMinc(const std::filesystem::path& path) {
    const auto io = itk::MINCImageIO::New();
    Scan scan = readWithItk(*io, path, "MINC", [&](std::span<std::byte> bytes) { io->Read(bytes.data()); });
    Grid grid = scan.volume.grid();
    for (Vec3* const vector : {&grid.origin, &grid.axes.at(0), &grid.axes.at(1), &grid.axes.at(2)}) {
        *vector = scaled(*vector, {-1, -1, 1});
    }
    scan.volume = scan.volume.placedOn(grid);
    if (double step = 0; itk::ExposeMetaData(io->GetMetaDataDictionary(), "tstep", step)) {
        scan.provenance.takeFramesOf({.frameSeconds = step > 0 ? step : 1, .framesAreTimes = true});
    }
    return scan;
}

/// The lines of the header after its title, in lower case.
std::string keywordsOfVtk(const std::filesystem::path& path, std::size_t bytes) {
    std::string header = lowerCase(startOfFile(path, bytes));
    return header.erase(0, header.find('\n', header.find('\n') + 1));
}

/// ITK repeats the last number of a file that is cut short, and stops at one that it cannot read.
void readVtkText(const std::filesystem::path& path, std::size_t offset, VoxelType type, std::span<std::byte> bytes) {
    std::ifstream file(path, std::ios::binary);
    file.seekg(static_cast<std::streamoff>(offset));
    visitType(type, [&]<class T>(T) {
        std::string word;
        for (T& value : std::span(reinterpret_cast<T*>(bytes.data()), bytes.size() / sizeof(T))) {
            const auto number = file >> word ? parseNumber(word) : std::nullopt;
            if (!number || (std::is_integral_v<T> && std::isnan(*number))) {
                throw Error(file ? "it has \"" + singleLine(word.substr(0, 40)) + "\" among its values"
                                 : "the file is cut short");
            }
            value = toVoxelValue<T>(*number);
        }
    });
}

/// Recent versions of VTK write a matrix, row by row, which ITK passes over.
Grid withVtkDirection(const Grid& grid, const std::string& keywords) {
    constexpr std::string_view kKeyword = "\ndirection ";
    const std::size_t start = keywords.find(kKeyword);
    if (start == std::string::npos) {
        return grid;
    }
    std::istringstream numbers(keywords.substr(start + kKeyword.size()));
    std::array<Vec3, 3> steps;
    for (std::size_t i = 0; i < 9; ++i) {
        numbers >> steps[i % 3][i / 3];
        steps[i % 3][i / 3] *= grid.step(i % 3)[i % 3];
    }
    return Grid::fromSteps(grid.extent, steps, grid.origin);
}

} // namespace

Scan readMrc(const std::filesystem::path& path, Progress& progress) {
    return readUnpacked(path, "MRC", progress, [&](const std::filesystem::path& file) {
        const auto io = itk::MRCImageIO::New();
        Scan scan = readWithItk(*io, file, "MRC", [&](std::span<std::byte> bytes) {
            const itk::MRCHeaderObject& header = headerOfMrc(*io);
            readStoredVoxels(file, header.GetHeaderSize() + header.GetExtendedHeaderSize(), *io,
                             header.IsOriginalHeaderBigEndian(), bytes, progress);
        });
        scan.volume = scan.volume.placedOn(gridOfMrc(headerOfMrc(*io).GetHeader(), scan.volume.grid()));
        return scan;
    });
}

bool hasMrcMark(const std::filesystem::path& path) {
    constexpr std::size_t kEndOfMark = 211;
    return startOfFile(path, kEndOfMark).ends_with("MAP");
}

Scan readGipl(const std::filesystem::path& path, Progress& progress) {
    constexpr std::size_t kHeaderBytes = 256;
    const std::string header = startOfFile(path, kHeaderBytes);
    if (!header.ends_with("\xef\xff\xe9\xb0") && !header.ends_with("\x2a\xe3\x89\xb8")) {
        throw Error("it is not a GIPL file");
    }
    return readUnpacked(path, "GIPL", progress, [&](const std::filesystem::path& file) {
        const auto io = itk::GiplImageIO::New();
        return readWithItk(*io, file, "GIPL", [&](std::span<std::byte> bytes) {
            readStoredVoxels(file, kHeaderBytes, *io, true, bytes, progress);
        });
    });
}

Scan readMinc(const std::filesystem::path& path, Progress& progress) {
    return readUnpacked(path, "MINC", progress, [&](const std::filesystem::path& file) {
        const auto lock = enterHdf5();
        if (!startOfFile(file, 3).starts_with("CDF")) { // Its library would print complaints of its own.
            const Hdf5Handle trial(H5Fopen(file.c_str(), H5F_ACC_RDONLY, H5P_DEFAULT),
                                   "it is not a MINC file, or is cut short");
            return readPlainMinc(file);
        }
#ifdef TARN_WITHOUT_MINC1
        throw Error("it is MINC 1, which this build of Tarn cannot read; convert it with mincconvert -2");
#endif
        // In MINC 1, netCDF gives zeros for what lies past the end. Other bytes there must change nothing.
        const TemporaryFolder folder;
        copyUnpacked(file, folder.path() / "padded", progress);
        std::ofstream(folder.path() / "padded", std::ios::binary | std::ios::app) << std::string(4096, 'A');
        Scan scan = readPlainMinc(file);
        if (!std::ranges::equal(scan.volume.bytes(), readPlainMinc(folder.path() / "padded").volume.bytes())) {
            throw Error("the file is cut short");
        }
        return scan;
    });
}

Scan readLegacyVtk(const std::filesystem::path& path, Progress& progress) {
    if (!holdsStructuredPoints(path)) {
        throw Error("it holds a mesh or another kind of data, and only VTK's structured points are an image");
    }
    return readUnpacked(path, "VTK", progress, [&](const std::filesystem::path& file) {
        const auto io = itk::VTKImageIO::New();
        std::string keywords;
        Scan scan = readWithItk(*io, file, "VTK", [&](std::span<std::byte> bytes) {
            const auto offset = static_cast<std::size_t>(io->GetHeaderSize());
            keywords = keywordsOfVtk(file, offset);
            if (keywords.rfind("\ncell_data") + 1 > keywords.rfind("\npoint_data") + 1 ||
                keywords.find("\ntensors") != std::string::npos) {
                throw Error("its values are tensors or lie on cells, and only numbers at points can be read");
            }
            io->GetFileType() == itk::IOFileEnum::ASCII ? readVtkText(file, offset, sampleTypeOf(*io), bytes)
                                                        : readStoredVoxels(file, offset, *io, true, bytes, progress);
        });
        scan.volume = scan.volume.placedOn(withVtkDirection(scan.volume.grid(), keywords));
        return scan;
    });
}

bool holdsStructuredPoints(const std::filesystem::path& path) {
    return keywordsOfVtk(path, 1024).find("structured_points") != std::string::npos;
}

} // namespace tarn
