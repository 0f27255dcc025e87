#include "core/io/text_header_writers.hpp"

#include "core/io/compression.hpp"
#include "core/io/slicer_segments.hpp"
#include "core/volume/label_conversion.hpp"
#include "core/volume/text.hpp"

#include <bit>

namespace tarn {
namespace {

static_assert(std::endian::native == std::endian::little);

/// Two if the source was a plane that needs no third coordinate.
std::size_t spaceAxisCount(const Volume& volume, const Provenance& provenance) {
    const Grid& grid = volume.grid();
    const bool flat = grid.extent[2] == 1 && grid.origin[2] == 0 && grid.step(2) == Vec3(0, 0, 1) &&
                      grid.axes[0][2] == 0 && grid.axes[1][2] == 0;
    return provenance.planar && flat && volume.frameCount() == 1 ? 2 : 3;
}

template <class Item>
std::string joined(std::size_t count, const Item& item, std::string_view separator = " ") {
    std::string text;
    for (std::size_t i = 0; i < count; ++i) {
        text.append(i > 0 ? separator : "").append(item(i));
    }
    return text;
}

std::string sizesText(const Volume& volume, std::size_t axes) {
    return joined(axes,
                  [&](std::size_t i) { return std::to_string(i < 3 ? volume.extent()[i] : volume.frameCount()); });
}

void writeNrrdWith(const std::string& fields, OutputFile& file, const Volume& volume, const Provenance& provenance,
                   Progress& progress) {
    constexpr std::array<std::string_view, kVoxelTypeCount> kTypes{"uint8", "int8",   "uint16", "int16", "uint32",
                                                                   "int32", "uint64", "int64",  "float", "double"};
    const Grid& grid = volume.grid();
    const std::size_t space = spaceAxisCount(volume, provenance);
    const bool series = volume.frameCount() > 1;
    const std::size_t axes = series ? 4 : space;
    const auto vector = [&](const Vec3& v) {
        return "(" + joined(space, [&](std::size_t i) { return exactText(v[i]); }, ",") + ")";
    };

    std::string header = "NRRD0004\ntype: " + std::string(kTypes[static_cast<std::size_t>(volume.type())]);
    header += "\ndimension: " + std::to_string(axes);
    header += space == 3 ? "\nspace: left-posterior-superior" : "\nspace dimension: 2";
    header += "\nsizes: " + sizesText(volume, axes);
    header +=
        "\nspace directions: " + joined(axes, [&](std::size_t i) { return i < 3 ? vector(grid.step(i)) : "none"; });
    header += "\nkinds: " + joined(axes, [](std::size_t i) { return i < 3 ? "domain" : "list"; });
    header += "\nendian: little\nencoding: gzip\nspace origin: " + vector(grid.origin) + "\n" + fields + "\n";
    file.write(header);
    compress({volume.bytes()}, Compression::Gzip, [&](auto bytes) { file.write(bytes); }, progress);
}

} // namespace

void writeNrrd(OutputFile& file, const Volume& volume, const Provenance& provenance, Progress& progress) {
    writeNrrdWith("", file, volume, provenance, progress);
}

void writeSlicerSegmentation(OutputFile& file, const Volume& labels, const Provenance& provenance, Progress& progress) {
    const Volume whole = narrowed(widenedLabels(labels)); // Slicer takes only integers.
    writeNrrdWith(slicerSegmentFields(whole, provenance.styles), file, whole, {}, progress);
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
