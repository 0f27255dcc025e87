#include "core/chunked/work_store.hpp"

#include <algorithm>
#include <functional>
#include <mutex>
#include <unordered_map>

namespace tarn {
namespace {

class MemoryStore : public WorkStore {
public:
    [[nodiscard]] bool has(const std::string& name) const override {
        const std::scoped_lock lock(mutex_);
        return records_.contains(name);
    }

    void write(const std::string& name, const std::vector<Bytes>& parts) override {
        std::vector<std::byte> record;
        record.reserve(
            std::transform_reduce(parts.begin(), parts.end(), std::size_t{0}, std::plus(), std::mem_fn(&Bytes::size)));
        for (const Bytes part : parts) {
            record.insert(record.end(), part.begin(), part.end());
        }
        const std::scoped_lock lock(mutex_);
        records_[name] = std::move(record);
    }

    void read(const std::string& name, std::size_t offset, std::span<std::byte> bytes) const override {
        const std::scoped_lock lock(mutex_);
        std::ranges::copy(std::span(records_.at(name)).subspan(offset, bytes.size()), bytes.begin());
    }

private:
    mutable std::mutex mutex_;
    std::unordered_map<std::string, std::vector<std::byte>> records_;
};

} // namespace

std::unique_ptr<WorkStore> makeMemoryStore() {
    return std::make_unique<MemoryStore>();
}

} // namespace tarn
