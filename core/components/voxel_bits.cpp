#include "core/components/voxel_bits.hpp"

#include "core/components/foreground.hpp"
#include "core/volume/parallel.hpp"
#include "core/volume/simd.hpp"

namespace tarn {
namespace {

/// Tests the voxels of one word that lie in [from, count). The other bits are 0.
template <class Test>
BitWord testWord(std::size_t word, std::size_t from, std::size_t count, const Test& test) {
    const std::size_t first = word * kWordVoxels;
    if (first >= from && first + kWordVoxels <= count) [[likely]] {
        return bitsWhere([&](std::size_t i) { return test(first + i); });
    }
    BitWord bits = 0;
    for (std::size_t voxel = std::max(first, from); voxel < std::min(first + kWordVoxels, count); ++voxel) {
        bits |= BitWord{test(voxel)} << (voxel - first);
    }
    return bits;
}

template <class T>
TARN_VECTORISED void findInRange(std::span<const T> voxels, Threshold<T> threshold, std::size_t first,
                                 std::span<BitWord> words) {
    for (std::size_t i = 0; i < words.size(); ++i) {
        words[i] = testWord(first + i, 0, voxels.size(), [&](std::size_t v) { return threshold(voxels[v]); });
    }
}

/// Returns whether every foreground voxel has the value `only`.
template <class T>
TARN_VECTORISED bool findForeground(std::span<const T> voxels, T only, std::size_t first, std::span<BitWord> words) {
    BitWord others = 0;
    for (std::size_t i = 0; i < words.size(); ++i) {
        words[i] = testWord(first + i, 0, voxels.size(), [&](std::size_t v) { return isForeground(voxels[v]); });
        others |= words[i] & testWord(first + i, 0, voxels.size(), [&](std::size_t v) { return voxels[v] != only; });
    }
    return others == 0;
}

template <class T>
TARN_VECTORISED void keepEqual(std::span<const T> voxels, std::size_t first, std::size_t distance,
                               std::span<BitWord> words) {
    for (std::size_t i = 0; i < words.size(); ++i) {
        if (words[i] != 0) {
            words[i] &= testWord(first + i, distance, voxels.size(),
                                 [&](std::size_t v) { return voxels[v] == voxels[v - distance]; });
        }
    }
}

} // namespace

VoxelBits::VoxelBits(const Volume& image, const ComponentOptions& options, MemoryMeter& meter)
    : image_(image), foreground_((image.extent().voxelCount() + kWordVoxels - 1) / kWordVoxels, &meter) {
    std::atomic<bool> binary = true;
    image.visit([&]<class T>(std::span<const T> voxels) {
        const auto first = options.threshold
                               ? voxels.end()
                               : std::find_if(voxels.begin(), voxels.end(), [](T v) { return isForeground(v); });
        parallelRanges(wordCount(), 4096, [&](std::size_t begin, std::size_t end) {
            const auto words = std::span(foreground_).subspan(begin, end - begin);
            if (options.threshold) {
                findInRange(voxels, Threshold<T>(*options.threshold), begin, words);
            } else if (first != voxels.end() && !findForeground(voxels, *first, begin, words)) {
                binary = false;
            }
        });
    });
    binary_ = binary;
}

void VoxelBits::matchEarlier(std::size_t first, std::size_t distance, std::span<BitWord> matches) const {
    const std::size_t back = distance / kWordVoxels;
    const auto shift = static_cast<unsigned>(distance % kWordVoxels);
    const BitWord* const bits = foreground_.data();
    // Shifting in two steps keeps a shift of 0 from becoming one of 64.
    const auto carried = [shift](BitWord lower) { return (lower >> 1U) >> (63 - shift); };
    std::size_t i = 0;
    for (; i < matches.size() && first + i <= back; ++i) {
        matches[i] = first + i == back ? bits[back] & (bits[0] << shift) : 0;
    }
    for (; i < matches.size(); ++i) {
        const std::size_t word = first + i;
        matches[i] = bits[word] & ((bits[word - back] << shift) | carried(bits[word - back - 1]));
    }
    if (!binary_) {
        image_.visit([&](auto voxels) { keepEqual(voxels, first, distance, matches); });
    }
}

} // namespace tarn
