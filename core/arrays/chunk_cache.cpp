#include "core/arrays/chunk_cache.hpp"

#include "core/arrays/tiling.hpp"

#include <list>
#include <mutex>
#include <unordered_map>

namespace tarn {
namespace {

class ChunkCache : public ArraySource {
public:
    ChunkCache(SharedArray source, const ArrayInfo& info, std::size_t bytes)
        : ArraySource(info), source_(std::move(source)), chunks_(extent(), info.chunk),
          capacity_(bytes / info.chunkBytes()) {}

    [[nodiscard]] Volume read(const Box& box) const override {
        Volume result = blank(box);
        // Those that are here go first, or the others could push them out before their turn.
        std::vector<std::size_t> missing;
        for (const std::size_t number : chunks_.touching(box)) {
            if (const auto chunk = find(number)) {
                StridedBlock::of(*chunk, chunks_.box(number)).copyInto(result, box);
            } else {
                missing.push_back(number);
            }
        }
        for (const std::size_t number : missing) {
            const Volume chunk = source_->read(chunks_.box(number));
            StridedBlock::of(chunk, chunks_.box(number)).copyInto(result, box);
            keep(number, chunk);
        }
        return result;
    }

private:
    using Entries = std::list<std::pair<std::size_t, Volume>>;

    std::optional<Volume> find(std::size_t number) const {
        const std::scoped_lock lock(mutex_);
        const auto found = places_.find(number);
        if (found == places_.end()) {
            return std::nullopt;
        }
        newestFirst_.splice(newestFirst_.begin(), newestFirst_, found->second);
        return found->second->second;
    }

    void keep(std::size_t number, const Volume& chunk) const {
        const std::scoped_lock lock(mutex_);
        if (!places_.contains(number)) {
            places_[number] = newestFirst_.emplace(newestFirst_.begin(), number, chunk);
        }
        for (; newestFirst_.size() > capacity_; newestFirst_.pop_back()) {
            places_.erase(newestFirst_.back().first);
        }
    }

    SharedArray source_;
    Tiling chunks_;
    std::size_t capacity_;
    mutable std::mutex mutex_;
    mutable Entries newestFirst_;
    mutable std::unordered_map<std::size_t, Entries::iterator> places_;
};

} // namespace

SharedArray withChunkCache(SharedArray source, std::size_t bytes) {
    ArrayInfo info = source->info();
    info.chunk = info.chunk == Index3{1, 1, 1} ? Index3{64, 32, 32} : info.chunk;
    return std::make_shared<const ChunkCache>(std::move(source), info, bytes);
}

} // namespace tarn
