#include "core/io/metaimage/metaimage.hpp"

#include "core/io/files/compression.hpp"
#include "core/io/files/stored_values.hpp"
#include "core/io/files/text_header.hpp"
#include "core/io/itk/itk_reader.hpp"
#include "core/system/immovable.hpp"
#include "core/system/raw_file.hpp"
#include "core/volume/error.hpp"
#include "core/volume/text.hpp"

#include <itkMetaImageIO.h>

#include <fstream>
#include <iostream>
#include <sstream>

namespace tarn {
namespace {

/// MetaIO reports faults only by printing them. This collects what it prints.
class Complaints : Immovable {
public:
    Complaints() : errors_(std::cerr.rdbuf(&text_)), output_(std::cout.rdbuf(&text_)) {}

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
        return readWithItk(*io, path, "MetaImage", readVoxels);
    } catch (const itk::ExceptionObject&) {
        throw Error("cannot be read as MetaImage: " + complaints.first());
    }
}

void writeMetaImage(OutputFile& file, const Volume& volume, const Provenance& provenance, Progress& progress) {
    constexpr std::array<std::string_view, kVoxelTypeCount> kTypes{
        "UCHAR", "CHAR", "USHORT", "SHORT", "UINT", "INT", "ULONG_LONG", "LONG_LONG", "FLOAT", "DOUBLE"};
    const Grid& grid = volume.grid();
    const std::size_t axes = volume.frameCount() > 1 ? 4 : spaceAxisCount(volume, provenance);
    const auto direction = [&](std::size_t i) {
        const std::size_t axis = i / axes;
        const std::size_t component = i % axes;
        return exactText(axis < 3 && component < 3 ? grid.axes[axis][component]
                                                   : static_cast<double>(axis == component));
    };

    // The header states the compressed size, so the voxels are compressed first.
    std::vector<std::vector<std::byte>> blocks;
    std::size_t compressedSize = 0;
    compress(
        {volume.bytes()}, Compression::Zlib,
        [&](auto bytes) { compressedSize += blocks.emplace_back(bytes.begin(), bytes.end()).size(); }, progress);

    std::string header = "ObjectType = Image\nNDims = " + std::to_string(axes);
    header += "\nBinaryData = True\nBinaryDataByteOrderMSB = False\nCompressedData = True";
    header += "\nCompressedDataSize = " + std::to_string(compressedSize);
    header += "\nTransformMatrix = " + joined(axes * axes, direction);
    header += "\nOffset = " + joined(axes, [&](std::size_t i) { return exactText(i < 3 ? grid.origin[i] : 0); });
    header += "\nElementSpacing = " +
              joined(axes, [&](std::size_t i) { return exactText(i < 3 ? grid.spacing[i] : provenance.frameSeconds); });
    header += "\nDimSize = " + sizesText(volume, axes);
    header += "\nElementType = MET_" + std::string(kTypes[static_cast<std::size_t>(volume.type())]);
    file.write(header + "\nElementDataFile = LOCAL\n");
    for (const auto& block : blocks) {
        file.write(block);
    }
}

} // namespace tarn
