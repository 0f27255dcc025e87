#include "core/system/staged_path.hpp"

#include "core/system/error.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <fstream>

namespace tarn {

StagedPath::StagedPath(std::filesystem::path target)
    : target_(std::move(target)), staged_(beside(target_)), lock_(staged_.parent_path(), target_) {
    lock_.clearFolder();
    if (std::filesystem::exists(staged_)) {
        throw FileError(target_, writeFailure(EACCES));
    }
}

StagedPath::~StagedPath() {
    lock_.removeFolder();
}

std::filesystem::path StagedPath::beside(const std::filesystem::path& target) {
    const std::filesystem::path real = std::filesystem::weakly_canonical(std::filesystem::absolute(target));
    return real.parent_path() / ('.' + real.filename().string() + ".part") / "new";
}

void StagedPath::commit() {
    const bool isFolder = std::filesystem::is_directory(staged_);
    if (Descriptor staged;
        !staged.open(staged_.c_str(), O_RDONLY) || (isFolder ? syncfs(*staged) : fsync(*staged)) != 0) {
        throw FileError(target_, writeFailure(errno));
    }
    // A folder cannot be renamed onto one that has files, and not every file system can exchange two.
    const std::filesystem::path real = std::filesystem::weakly_canonical(std::filesystem::absolute(target_));
    const std::filesystem::path old = staged_.parent_path() / "old";
    const bool movedOld = isFolder && rename(real.c_str(), old.c_str()) == 0;
    if (rename(staged_.c_str(), real.c_str()) != 0) {
        const int cause = errno;
        std::ignore = movedOld && rename(old.c_str(), real.c_str()) == 0;
        throw FileError(target_, writeFailure(cause));
    }
}

void writeStaged(const std::filesystem::path& file, std::span<const std::byte> bytes) {
    std::error_code error;
    std::filesystem::create_directories(file.parent_path(), error);
    std::ofstream stream(file, std::ios::binary);
    stream.write(reinterpret_cast<const char*>(bytes.data()), std::ssize(bytes));
    stream.close();
    if (!stream) {
        throw Error(writeFailure(error ? error.value() : errno));
    }
}

} // namespace tarn
