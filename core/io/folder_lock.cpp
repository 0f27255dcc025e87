#include "core/io/folder_lock.hpp"

#include "core/volume/error.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <utility>

namespace tarn {

FolderLock::FolderLock(const std::filesystem::path& folder, const std::filesystem::path& subject)
    : file_(folder / kFileName) {
    if (mkdir(folder.c_str(), 0777) == 0 || errno == EEXIST) {
        descriptor_ = open(file_.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    }
    if (descriptor_ < 0) {
        throw FileError(subject, writeFailure(errno));
    }
    const bool isTaken = flock(descriptor_, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK;
    // Its last holder may have removed the file since it was opened here.
    if (struct stat status{}; isTaken || (fstat(descriptor_, &status) == 0 && status.st_nlink == 0)) {
        close(descriptor_);
        throw FileError(subject, "another run is writing it");
    }
}

FolderLock::~FolderLock() {
    if (descriptor_ >= 0) {
        close(descriptor_);
    }
}

void FolderLock::clearFolder() const {
    std::error_code unlisted;
    for (std::filesystem::directory_iterator entry(file_.parent_path(), unlisted), end; !unlisted && entry != end;
         entry.increment(unlisted)) {
        if (std::error_code ignored; entry->path() != file_) {
            std::filesystem::remove_all(entry->path(), ignored);
        }
    }
}

void FolderLock::removeFolder() {
    clearFolder();
    unlink(file_.c_str());
    close(std::exchange(descriptor_, -1)); // On NFS, an open file would keep the folder from going.
    rmdir(file_.parent_path().c_str());
}

} // namespace tarn
