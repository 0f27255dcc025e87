#include "core/system/folder_lock.hpp"

#include "core/system/error.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

namespace tarn {

FolderLock::FolderLock(const std::filesystem::path& folder, const std::filesystem::path& subject)
    : file_(folder / kFileName) {
    if ((mkdir(folder.c_str(), 0777) != 0 && errno != EEXIST) || !descriptor_.open(file_.c_str(), O_RDWR | O_CREAT)) {
        throw FileError(subject, writeFailure(errno));
    }
    const bool isTaken = flock(*descriptor_, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK;
    // Its last holder may have removed the file since it was opened here.
    if (struct stat status{}; isTaken || (fstat(*descriptor_, &status) == 0 && status.st_nlink == 0)) {
        throw FileError(subject, "another run is writing it");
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
    descriptor_.close(); // On NFS, an open file would keep the folder from going.
    rmdir(file_.parent_path().c_str());
}

} // namespace tarn
