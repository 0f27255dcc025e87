#include "core/system/descriptor.hpp"

#include <fcntl.h>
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

} // namespace tarn
