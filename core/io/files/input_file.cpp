#include "core/io/files/input_file.hpp"

#include "core/system/raw_file.hpp"
#include "core/volume/error.hpp"
#include "core/volume/memory.hpp"
#include "core/volume/text.hpp"

#include <zlib.h>

namespace tarn {
namespace {

constexpr std::size_t kReadBlock = std::size_t{4} << 20;

} // namespace

void InputFile::Close::operator()(gzFile_s* file) const {
    gzclose(file);
}

InputFile::InputFile(const std::filesystem::path& path) {
    requireReadable(path);
    file_.reset(gzopen(path.c_str(), "rbe"));
    if (!file_) {
        throw Error(readFailure(errno));
    }
    gzbuffer(file_.get(), 1U << 17U);
    storedBytes_ = std::filesystem::file_size(path);
}

void InputFile::read(std::span<std::byte> bytes) {
    if (readSome(bytes) < bytes.size()) {
        throw Error("the file is cut short");
    }
}

void InputFile::read(std::span<std::byte> bytes, Progress& progress) {
    for (std::size_t done = 0; done < bytes.size(); done += kReadBlock) {
        progress.report(done, bytes.size());
        read(bytes.subspan(done, std::min(kReadBlock, bytes.size() - done)));
    }
}

std::string InputFile::readRest() {
    std::string bytes;
    std::size_t filled = 0;
    while (filled == bytes.size()) {
        requireMemory(3.0 * static_cast<double>(filled), "reading it");
        bytes.resize(2 * filled + 4096);
        filled += readSome(std::as_writable_bytes(std::span(bytes)).subspan(filled));
    }
    bytes.resize(filled);
    return bytes;
}

void InputFile::skipTo(std::size_t offset) {
    if (gzseek(file_.get(), static_cast<z_off_t>(offset), SEEK_SET) < 0) {
        throw Error("the file is cut short");
    }
}

void InputFile::requireRemaining(double bytes) {
    constexpr double kBestDeflateRatio = 1032;
    const auto stored = static_cast<double>(storedBytes_);
    const double most = (gzdirect(file_.get()) != 0 ? 1 : kBestDeflateRatio) * stored;
    if (static_cast<double>(gztell(file_.get())) + bytes > most) {
        throw Error("the file is cut short: its header promises " + bytesText(bytes) + " of voxels, and its size is " +
                    bytesText(stored));
    }
}

void InputFile::verifyChecksum() {
    std::array<std::byte, 4096> rest{};
    while (gzdirect(file_.get()) == 0 && readSome(rest) > 0) {
    }
}

std::size_t InputFile::readSome(std::span<std::byte> bytes) {
    const std::size_t count = gzfread(bytes.data(), 1, bytes.size(), file_.get());
    int status = Z_OK;
    gzerror(file_.get(), &status);
    switch (status) {
    case Z_OK: return count;
    case Z_ERRNO: throw Error(readFailure(errno));
    case Z_BUF_ERROR: throw Error("the file is cut short");
    default: throw Error("its compressed data is damaged");
    }
}

} // namespace tarn
