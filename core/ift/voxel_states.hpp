#pragma once

#include "core/volume/buffer.hpp"
#include "core/volume/face_neighbours.hpp"
#include "core/volume/label_map.hpp"

#include <bit>

namespace tarn {

/// A "settled" flag and a label bit for each voxel, side by side so that both come with one cache line.
class VoxelStates {
public:
    /// The voxels outside `domain` start settled, which keeps every path out of them.
    VoxelStates(const LabelMap& domain, MemoryMeter& meter)
        : words_(domain.extent().voxelCount() / kVoxelsPerWord + 1, &meter) {
        std::fill(words_.begin(), words_.end(), kFlags);
        domain.forEachRun([&](const LabelMap::Run& run) { open(run.begin, run.end); });
    }

    [[nodiscard]] bool isOpen(Position voxel) const { return (state(voxel) & 1U) == 0; }
    [[nodiscard]] unsigned labelBit(Position voxel) const { return (state(voxel) >> 1U) & 1U; }

    /// Settles the voxel if it is open, and says whether it was. Has no branch: the answer is close to random.
    bool settle(Position voxel, unsigned labelBit) { return writer().settle(voxel, labelBit); }

    void setLabelBit(Position voxel, unsigned bit) {
        Word& word = words_[voxel / kVoxelsPerWord];
        word = (word & ~(Word{2} << shift(voxel))) | Word{2} * bit << shift(voxel);
    }

    /// Sets it, and says whether it was clear.
    bool raiseLabelBit(Position voxel) { return writer().raiseLabelBit(voxel); }

    void clearOpenLabelBits() {
        for (Word& word : words_) {
            word &= kFlags | word << 1U;
        }
    }

    /// How many voxels in a row, within one word, have the state of this one.
    [[nodiscard]] Position alikeFrom(Position voxel) const {
        const Word rest = words_[voxel / kVoxelsPerWord] >> shift(voxel);
        return std::min<Position>(std::countr_zero(rest ^ (rest & 3U) * kFlags) / 2,
                                  kVoxelsPerWord - voxel % kVoxelsPerWord);
    }

    /// For a hot loop, which can keep it in a register.
    struct Reader {
        const std::uint64_t* words;

        /// The position may lie outside the volume.
        void prefetch(Position voxel) const { __builtin_prefetch(words + voxel / kVoxelsPerWord); }
        /// 1 or 0.
        [[nodiscard]] unsigned open(Position voxel) const {
            return static_cast<unsigned>(~words[voxel / kVoxelsPerWord] >> shift(voxel)) & 1U;
        }
    };

    struct Writer {
        std::uint64_t* words;

        [[nodiscard]] bool settle(Position voxel, unsigned labelBit) const {
            std::uint64_t& word = words[voxel / kVoxelsPerWord];
            const std::uint64_t wasOpen = ~(word >> shift(voxel)) & 1U;
            word |= (wasOpen * (1 + 2 * labelBit)) << shift(voxel);
            return wasOpen != 0;
        }
        [[nodiscard]] bool raiseLabelBit(Position voxel) const {
            std::uint64_t& word = words[voxel / kVoxelsPerWord];
            const std::uint64_t bit = std::uint64_t{2} << shift(voxel);
            return (std::exchange(word, word | bit) & bit) == 0;
        }
    };

    [[nodiscard]] Reader reader() const { return {words_.data()}; }
    [[nodiscard]] Writer writer() { return {words_.data()}; }

    void prefetch(Position voxel) const { __builtin_prefetch(&words_[voxel / kVoxelsPerWord]); }

private:
    using Word = std::uint64_t;
    static constexpr Position kVoxelsPerWord = 32;
    static constexpr Word kFlags = 0x5555'5555'5555'5555;

    static unsigned shift(std::size_t voxel) { return 2 * static_cast<unsigned>(voxel % kVoxelsPerWord); }
    [[nodiscard]] unsigned state(Position voxel) const {
        return static_cast<unsigned>(words_[voxel / kVoxelsPerWord] >> shift(voxel));
    }

    void open(std::size_t begin, std::size_t end) {
        while (begin < end) {
            const std::size_t count = std::min<std::size_t>(end - begin, kVoxelsPerWord - begin % kVoxelsPerWord);
            words_[begin / kVoxelsPerWord] &= ~((kFlags >> (64 - 2 * count)) << shift(begin));
            begin += count;
        }
    }

    Buffer<Word> words_;
};

} // namespace tarn
