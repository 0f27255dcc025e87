#include "core/volume/memory.hpp"

#include "core/volume/error.hpp"
#include "core/volume/parallel.hpp"
#include "core/volume/text.hpp"

#include <sys/resource.h>

#include <algorithm>
#include <fstream>
#include <limits>
#include <malloc.h>
#include <optional>

namespace tarn {
namespace {

constexpr std::size_t kUnlimited = std::numeric_limits<std::size_t>::max();

/// The number after the word `key`, or the first thing in the file if there is no key.
std::optional<std::size_t> numberIn(const std::filesystem::path& file, std::string_view key = {}) {
    std::ifstream stream(file);
    std::string word;
    while (word != key && stream >> word) {
    }
    std::size_t number = 0;
    return stream >> number ? std::optional(number) : std::nullopt;
}

std::size_t processBytes(std::string_view key) {
    return numberIn("/proc/self/status", key).value_or(0) * 1024;
}

std::size_t roomUnder(std::size_t limit, std::size_t used) {
    return limit - std::min(limit, used);
}

std::size_t roomUnderLimit(decltype(RLIMIT_AS) resource, std::string_view usageKey) {
    rlimit limit{};
    const bool limited = getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
    return limited ? roomUnder(limit.rlim_cur, processBytes(usageKey)) : kUnlimited;
}

std::size_t roomInControlGroups() {
    std::ifstream groups("/proc/self/cgroup");
    std::size_t room = kUnlimited;
    for (std::string line; std::getline(groups, line);) {
        if (!line.starts_with("0::/")) {
            continue;
        }
        for (std::filesystem::path group = line.substr(4);; group = group.parent_path()) {
            const auto folder = "/sys/fs/cgroup" / group;
            if (const auto limit = numberIn(folder / "memory.max")) {
                // File pages count towards the limit too, but the kernel gives them up.
                room = std::min(room, roomUnder(*limit, numberIn(folder / "memory.stat", "anon").value_or(0)));
            }
            if (group.empty()) {
                break;
            }
        }
    }
    return room;
}

} // namespace

std::size_t availableMemory() {
    const auto freeKilobytes = numberIn("/proc/meminfo", "MemAvailable:");
    return std::min({freeKilobytes ? *freeKilobytes * 1024 : kUnlimited, roomInControlGroups(),
                     roomUnderLimit(RLIMIT_AS, "VmSize:"), roomUnderLimit(RLIMIT_DATA, "VmData:")});
}

std::size_t residentMemory() {
    return processBytes("VmRSS:");
}

std::size_t peakResidentMemory() {
    return processBytes("VmHWM:");
}

void requireMemory(double bytes, std::string_view purpose) {
    const auto available = static_cast<double>(availableMemory());
    if (bytes > available) {
        throw Error("not enough memory: " + std::string(purpose) + " needs " + bytesText(bytes) + " and " +
                    bytesText(available) + " is available");
    }
}

void releaseFreedMemory() {
    malloc_trim(0);
}

MemoryLimit::MemoryLimit(std::size_t bytes) {
    // The kernel limits the data that is mapped, which bounds what is resident. Code is paged in on top of that.
    constexpr std::size_t kCodeToCome = 6'000'000;

    mallopt(M_ARENA_MAX, 1); // A thread's own arena stays mapped when it is emptied, and would count for ever.
    startThreads();          // Their stacks are mapped, but hardly used.
    // Freed blocks are kept for reuse, which saves page faults, but only as far as the limit can spare them.
    const auto spare = static_cast<int>(std::min<std::size_t>(bytes / 16 / threadCount(), 32'000'000));
    mallopt(M_MMAP_THRESHOLD, spare / 2);
    mallopt(M_TRIM_THRESHOLD, spare);
    const std::size_t taken = residentMemory() + kCodeToCome;
    if (taken >= bytes) {
        throw Error("not enough memory: the program itself takes " + bytesText(static_cast<double>(taken)) +
                    " of the " + bytesText(static_cast<double>(bytes)) + " allowed");
    }
    rlimit before{};
    getrlimit(RLIMIT_DATA, &before);
    const rlimit limit{std::min<rlim_t>(before.rlim_cur, processBytes("VmData:") + (bytes - taken)), before.rlim_max};
    setrlimit(RLIMIT_DATA, &limit);
    restore_ = {nullptr, [before](void*) { setrlimit(RLIMIT_DATA, &before); }};
}

MemoryMeter::Charge::Charge(MemoryMeter* meter, std::size_t bytes) : meter_(meter), bytes_(bytes) {
    if (meter_ != nullptr) {
        const std::size_t now = meter_->current_ += bytes;
        std::size_t peak = meter_->peak_;
        while (peak < now && !meter_->peak_.compare_exchange_weak(peak, now)) {
        }
    }
}

MemoryMeter::Charge::~Charge() {
    if (meter_ != nullptr) {
        meter_->current_ -= bytes_;
    }
}

} // namespace tarn
