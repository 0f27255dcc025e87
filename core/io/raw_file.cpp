#include "core/io/raw_file.hpp"

#include "core/volume/error.hpp"

#include <fcntl.h>
#include <unistd.h>

namespace tarn {

RawFile::RawFile(std::filesystem::path path)
    : path_(std::move(path)), descriptor_(open(path_.c_str(), O_RDONLY | O_CLOEXEC)) {
    if (descriptor_ < 0) {
        throw FileError(path_, "cannot be read: " + std::generic_category().message(errno));
    }
    size_ = static_cast<std::size_t>(std::max<off_t>(0, lseek(descriptor_, 0, SEEK_END)));
}

RawFile::~RawFile() {
    close(descriptor_);
}

void RawFile::read(std::size_t offset, std::span<std::byte> bytes) const {
    requireWithin(offset, bytes.size());
    while (!bytes.empty()) {
        const ssize_t count = pread(descriptor_, bytes.data(), bytes.size(), static_cast<off_t>(offset));
        if (count > 0) {
            bytes = bytes.subspan(count);
            offset += count;
        } else if (count == 0 || errno != EINTR) {
            throw FileError(path_, count == 0 ? "the file is cut short"
                                              : "cannot be read: " + std::generic_category().message(errno));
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
