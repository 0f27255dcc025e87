#include "core/system/descriptor.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <utility>

namespace tarn {

bool Descriptor::open(const char* path, int flags) {
    close();
    number_ = ::open(path, flags | O_CLOEXEC, 0666);
    return number_ >= 0;
}

bool Descriptor::close() {
    return number_ < 0 || ::close(std::exchange(number_, -1)) == 0;
}

void Descriptor::takePermissionsOf(const char* path) const {
    struct stat old{};
    if (stat(path, &old) != 0) {
        return;
    }
    const bool keepsGroup = fchown(number_, old.st_uid, old.st_gid) == 0 || fchown(number_, -1, old.st_gid) == 0;
    // Another group gets no more than everyone does.
    fchmod(number_, keepsGroup ? old.st_mode : (old.st_mode & ~S_IRWXG) | (old.st_mode & S_IRWXO) << 3U);
}

} // namespace tarn
