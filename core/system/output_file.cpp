#include "core/system/output_file.hpp"

#include "core/system/error.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <random>
#include <utility>

namespace tarn {

OutputFile::OutputFile(std::filesystem::path path) : path_(std::move(path)), target_(path_) {
    struct stat existing{};
    const bool exists = stat(path_.c_str(), &existing) == 0;
    if (exists) {
        if (!S_ISREG(existing.st_mode)) {
            throw FileError(path_, "cannot be written: it is a folder or a device");
        }
        if (access(path_.c_str(), W_OK) != 0) {
            fail();
        }
        target_ = std::filesystem::canonical(path_);
    }
    temporary_ = target_.parent_path() / (".tarn-" + std::to_string(std::random_device()()) + ".part");
    const std::filesystem::path folder = target_.has_parent_path() ? target_.parent_path() : ".";
    const bool canBeNamedLater = access("/proc/self/fd", X_OK) == 0;
    named_ = !canBeNamedLater || !descriptor_.open(folder.c_str(), O_RDWR | O_TMPFILE);
    if (named_ && !descriptor_.open(temporary_.c_str(), O_RDWR | O_CREAT | O_EXCL)) {
        fail();
    }
    descriptor_.takePermissionsOf(target_.c_str());
}

OutputFile::~OutputFile() {
    descriptor_.close();
    if (named_) {
        unlink(temporary_.c_str());
    }
}

void OutputFile::write(std::span<const std::byte> bytes) {
    while (!bytes.empty()) {
        const ssize_t written = ::write(*descriptor_, bytes.data(), bytes.size());
        if (written >= 0) {
            bytes = bytes.subspan(written);
        } else if (errno != EINTR) {
            fail();
        }
    }
}

void OutputFile::writeAt(std::size_t offset, std::span<const std::byte> bytes) {
    for (std::size_t done = 0; done < bytes.size();) {
        const ssize_t written =
            pwrite(*descriptor_, &bytes[done], bytes.size() - done, static_cast<off_t>(offset + done));
        if (written < 0 && errno != EINTR) {
            fail();
        }
        done += std::max<ssize_t>(written, 0);
    }
}

void OutputFile::flush() {
    if (fsync(*descriptor_) != 0) {
        fail();
    }
}

void OutputFile::commit() {
    flush();
    if (!named_ && linkat(AT_FDCWD, ("/proc/self/fd/" + std::to_string(*descriptor_)).c_str(), AT_FDCWD,
                          temporary_.c_str(), AT_SYMLINK_FOLLOW) != 0) {
        fail();
    }
    named_ = true;
    if (!descriptor_.close() || rename(temporary_.c_str(), target_.c_str()) != 0) {
        fail();
    }
    named_ = false;
}

void OutputFile::fail() const {
    throw FileError(path_, writeFailure(errno));
}

void writeWhole(const std::filesystem::path& path, std::string_view bytes) {
    OutputFile file(path);
    file.write(bytes);
    file.commit();
}

} // namespace tarn
