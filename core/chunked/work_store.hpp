#pragma once

#include "core/system/immovable.hpp"

#include <array>
#include <cstdint>
#include <memory>
#include <numeric>
#include <span>
#include <string>
#include <tuple>
#include <vector>

namespace tarn {

/// Where a chunked run keeps its intermediate results, by name. Threads may call any member at once.
class WorkStore : Immovable {
public:
    using Bytes = std::span<const std::byte>;

    virtual ~WorkStore() = default;

    [[nodiscard]] virtual bool has(const std::string& name) const = 0;
    /// It appears whole or not at all, in place of any earlier one.
    virtual void write(const std::string& name, const std::vector<Bytes>& parts) = 0;
    /// Throws Error if there are not that many bytes.
    virtual void read(const std::string& name, std::size_t offset, std::span<std::byte> bytes) const = 0;
};

[[nodiscard]] std::unique_ptr<WorkStore> makeMemoryStore();

/// A result that is made of several arrays: their lengths in bytes, and then each of them.
template <class... Items>
class Record {
public:
    template <std::size_t Part>
    using Item = std::tuple_element_t<Part, std::tuple<Items...>>;

    Record(WorkStore& store, std::string name) : store_(&store), name_(std::move(name)) {}

    [[nodiscard]] bool exists() const { return store_->has(name_); }

    void write(std::span<const Items>... parts) const {
        const Lengths lengths{parts.size_bytes()...};
        store_->write(name_, {std::as_bytes(std::span(lengths)), std::as_bytes(parts)...});
    }

    template <std::size_t Part>
    [[nodiscard]] std::size_t count() const {
        return lengths()[Part] / sizeof(Item<Part>);
    }

    /// At most `most` items, from `first` on.
    template <std::size_t Part>
    [[nodiscard]] std::vector<Item<Part>> read(std::size_t first = 0, std::size_t most = SIZE_MAX) const {
        const Lengths all = lengths();
        std::vector<Item<Part>> items(std::min(most, all[Part] / sizeof(Item<Part>) - first));
        store_->read(name_, std::accumulate(all.begin(), all.begin() + Part, sizeof(all) + first * sizeof(Item<Part>)),
                     std::as_writable_bytes(std::span(items)));
        return items;
    }

private:
    using Lengths = std::array<std::uint64_t, sizeof...(Items)>;

    [[nodiscard]] Lengths lengths() const {
        Lengths all{};
        store_->read(name_, 0, std::as_writable_bytes(std::span(all)));
        return all;
    }

    WorkStore* store_;
    std::string name_;
};

/// Reads one part of a record from start to end, a little at a time.
template <class AnyRecord, std::size_t Part>
class RecordStream {
public:
    using Item = typename AnyRecord::template Item<Part>;

    RecordStream(AnyRecord record, std::size_t bufferBytes)
        : record_(std::move(record)), step_(bufferBytes / sizeof(Item) + 1) {}

    /// Empty at the end. It holds until the next call.
    std::span<const Item> next() {
        buffer_ = record_.template read<Part>(done_, step_);
        done_ += buffer_.size();
        return buffer_;
    }

private:
    AnyRecord record_;
    std::size_t step_;
    std::size_t done_ = 0;
    std::vector<Item> buffer_;
};

} // namespace tarn
