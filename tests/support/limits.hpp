#pragma once

#include <sys/resource.h>

#include <csignal>
#include <tuple>

namespace tarn::test {

/// While it lives, a write past `bytes` fails part of the way through, as it does on a full disk.
class SmallDisk {
public:
    explicit SmallDisk(rlim_t bytes) {
        std::ignore = std::signal(SIGXFSZ, SIG_IGN);
        getrlimit(RLIMIT_FSIZE, &before_);
        const rlimit limit{bytes, before_.rlim_max};
        setrlimit(RLIMIT_FSIZE, &limit);
    }

    SmallDisk(const SmallDisk&) = delete;
    SmallDisk& operator=(const SmallDisk&) = delete;
    SmallDisk(SmallDisk&&) = delete;
    SmallDisk& operator=(SmallDisk&&) = delete;
    ~SmallDisk() { setrlimit(RLIMIT_FSIZE, &before_); }

private:
    rlimit before_{};
};

} // namespace tarn::test
