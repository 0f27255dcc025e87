#include "core/io/npy.hpp"

#include "core/io/array_layout.hpp"
#include "core/io/compression.hpp"
#include "core/io/input_file.hpp"
#include "core/io/stored_values.hpp"
#include "core/volume/error.hpp"
#include "core/volume/text.hpp"

namespace tarn {
namespace {

constexpr std::string_view kNpyMagic = "\x93NUMPY";

std::string readNpyDictionary(InputFile& file) {
    std::array<char, 8> start{};
    file.read(std::as_writable_bytes(std::span(start)));
    if (!std::string_view(start.data(), start.size()).starts_with(kNpyMagic)) {
        throw Error("it is not a NumPy array file");
    }
    std::uint32_t length = 0;
    file.read(std::as_writable_bytes(std::span(&length, 1)).first(start[kNpyMagic.size()] == 1 ? 2 : 4));
    if (length > 1'000'000) {
        throw Error("its header is damaged");
    }
    std::string dictionary(length, '\0');
    file.read(std::as_writable_bytes(std::span(dictionary)));
    std::erase(dictionary, ' ');
    std::replace(dictionary.begin(), dictionary.end(), '"', '\'');
    return dictionary;
}

/// What stands between `before` and the next `after`.
std::string_view npyField(std::string_view dictionary, std::string_view before, char after) {
    const std::size_t start = dictionary.find(before);
    if (start == std::string_view::npos) {
        throw Error("it is not a plain array of numbers");
    }
    dictionary.remove_prefix(start + before.size());
    return dictionary.substr(0, dictionary.find(after));
}

std::vector<std::uint64_t> npyShape(std::string_view dictionary) {
    std::vector<std::uint64_t> shape;
    for (const std::string_view field : split(npyField(dictionary, "'shape':(", ')'), ',')) {
        if (const auto length = parseNumber(field.substr(0, field.find('L')));
            length && *length >= 0 && *length < 0x1p63) {
            shape.push_back(static_cast<std::uint64_t>(*length));
        } else if (!field.empty()) {
            throw Error("its header is damaged");
        }
    }
    return shape;
}

/// In Fortran order the first axis of the array runs fastest.
Volume fromFortranOrder(const Volume& stored) {
    const Extent& extent = stored.extent();
    Volume result(stored.grid(), stored.type(), stored.frameCount());
    stored.visit([&]<class T>(std::span<const T> values) {
        const std::span<T> out = result.writableVoxels<T>();
        const Extent reversed(extent[2], extent[1], extent[0]);
        for (std::size_t i = 0; i < values.size(); ++i) {
            const auto [z, y, x] = reversed.index(i / stored.frameCount());
            out[i % stored.frameCount() * extent.voxelCount() + extent.offset({x, y, z})] = values[i];
        }
    });
    return result;
}

} // namespace

Scan readNpy(const std::filesystem::path& path, Progress& progress) {
    InputFile file(path);
    const std::string dictionary = readNpyDictionary(file);
    const std::string code(npyField(dictionary, "'descr':'", '\''));
    const bool half = code.ends_with("f2");
    const auto type =
        code.size() == 3 ? voxelTypeOfKind(code[1] == 'b' || half ? 'u' : code[1], code[2] - '0') : std::nullopt;
    if (!type) {
        throw Error("its values are of type " + code + ", and only real numbers of up to 64 bits can be used");
    }
    const auto shape = npyShape(dictionary);
    auto bytes = static_cast<double>(bytesPerVoxel(*type));
    for (const std::uint64_t length : shape) {
        bytes *= static_cast<double>(length);
    }
    file.requireRemaining(bytes);

    Scan scan = scanForArray(shape, *type, "NumPy");
    file.read(scan.volume.writableBytes(), progress);
    if (code[0] == '>') {
        swapByteOrder(scan.volume.writableBytes(), bytesPerVoxel(*type));
    }
    if (npyField(dictionary, "'fortran_order':", ',').starts_with("True")) {
        scan.volume = fromFortranOrder(scan.volume);
    }
    if (half) {
        scan.volume = widenHalfFloats(scan.volume);
    }
    return scan;
}

void writeNpy(OutputFile& file, const Volume& volume, const Provenance& provenance, Progress& progress) {
    const Extent& extent = volume.extent();
    std::string shape = volume.frameCount() > 1 ? std::to_string(volume.frameCount()) + ", " : "";
    if (!provenance.planar || extent[2] > 1 || !shape.empty()) {
        shape += std::to_string(extent[2]) + ", ";
    }
    std::string dictionary = "{'descr': '<" + std::string(1, nameOf(volume.type()).front()) +
                             std::to_string(bytesPerVoxel(volume.type())) + "', 'fortran_order': False, 'shape': (" +
                             shape + std::to_string(extent[1]) + ", " + std::to_string(extent[0]) + "), }";
    constexpr std::size_t kDictionaryBytes = 118; // The values then start at byte 128.
    dictionary.resize(kDictionaryBytes - 1, ' ');
    file.write(std::string(kNpyMagic) + std::string{1, 0, kDictionaryBytes, 0} + dictionary + '\n');
    compress({volume.bytes()}, Compression::None, [&](auto bytes) { file.write(bytes); }, progress);
}

} // namespace tarn
