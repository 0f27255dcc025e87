#include "core/io/files/compression.hpp"
#include "core/io/files/text_header.hpp"
#include "core/io/nrrd/nrrd.hpp"
#include "core/volume/label_conversion.hpp"
#include "core/volume/text.hpp"

namespace tarn {
namespace {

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
    compress({volume.bytes()}, Compression::Gzip, file, progress);
}

} // namespace

void writeNrrd(OutputFile& file, const Volume& volume, const Provenance& provenance, Progress& progress) {
    writeNrrdWith("", file, volume, provenance, progress);
}

void writeSlicerSegmentation(OutputFile& file, const Volume& labels, const Provenance& provenance, Progress& progress) {
    const Volume whole = narrowed(widenedLabels(labels)); // Slicer takes only integers.
    writeNrrdWith(slicerSegmentFields(whole, provenance.styles), file, whole, {}, progress);
}

} // namespace tarn
