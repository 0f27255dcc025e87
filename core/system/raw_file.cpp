#include "core/system/raw_file.hpp"

#include "core/system/error.hpp"

#include <fcntl.h>
#include <unistd.h>

namespace tarn {

void requireReadable(const std::filesystem::path& path) {
    if (access(path.c_str(), R_OK) != 0) {
        throw Error(readFailure(errno));
    }
    if (!std::filesystem::is_regular_file(path)) {
        throw Error("it is not an ordinary file");
    }
    if (std::filesystem::file_size(path) == 0) {
        throw Error("the file is empty");
    }
}

RawFile::RawFile(std::filesystem::path path) : path_(std::move(path)) {
    if (!descriptor_.open(path_.c_str(), O_RDONLY)) {
        throw FileError(path_, readFailure(errno));
    }
    size_ = static_cast<std::size_t>(std::max<off_t>(0, lseek(*descriptor_, 0, SEEK_END)));
}

void RawFile::read(std::size_t offset, std::span<std::byte> bytes) const {
    requireWithin(offset, bytes.size());
    while (!bytes.empty()) {
        const ssize_t count = pread(*descriptor_, bytes.data(), bytes.size(), static_cast<off_t>(offset));
        if (count > 0) {
            bytes = bytes.subspan(count);
            offset += count;
        } else if (count == 0 || errno != EINTR) {
            throw FileError(path_, count == 0 ? "the file is cut short" : readFailure(errno));
        }
    }
}

std::vector<std::byte> RawFile::read(std::size_t offset, std::size_t count) const {
    requireWithin(offset, count);
    std::vector<std::byte> bytes(count);
    read(offset, bytes);
    return bytes;
}

void RawFile::requireWithin(std::size_t offset, std::size_t count) const {
    if (offset > size_ || count > size_ - offset) {
        throw FileError(path_, "the file is cut short");
    }
}

} // namespace tarn
