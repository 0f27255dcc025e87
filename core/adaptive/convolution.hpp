#pragma once

#include "core/volume/buffer.hpp"
#include "core/volume/extent.hpp"

#include <vector>

namespace tarn::adaptive {

/// A cube of cells, each with its channels side by side. A shell of zero cells spares a convolution any edge cases.
class Tensor {
public:
    /// All zero.
    Tensor(int side, int channels, MemoryMeter& meter);

    [[nodiscard]] int side() const { return side_; }
    [[nodiscard]] int channels() const { return channels_; }
    [[nodiscard]] Box cells() const { return {{0, 0, 0}, {side_, side_, side_}}; }

    /// The cell's first channel. The rest of its row follows. Coordinates run from -1 to side().
    [[nodiscard]] float* at(const Index3& cell) { return &values_[offsetOf(cell)]; }
    [[nodiscard]] const float* at(const Index3& cell) const { return &values_[offsetOf(cell)]; }

private:
    [[nodiscard]] std::size_t offsetOf(const Index3& cell) const {
        const std::size_t padded = side_ + 2;
        return (((cell[2] + 1) * padded + cell[1] + 1) * padded + cell[0] + 1) * channels_;
    }

    int side_;
    int channels_;
    Buffer<float> values_;
};

/// The two that fuse multiplication and addition give the same bits. The portable one rounds once more.
enum class Instructions : std::uint8_t { Portable, Avx2, Avx512 };

/// The best that this processor has. It also has all before that.
[[nodiscard]] Instructions bestInstructions();

enum class Activation : std::uint8_t { None, Relu };

/// A kernel of 1 or 3 keeps the grid, and one of 2 halves it.
class Convolution {
public:
    struct Shape {
        int inputs;
        int outputs;
        int kernel;

        [[nodiscard]] std::size_t parameterCount() const {
            return static_cast<std::size_t>(kernel * kernel * kernel * inputs + 1) * outputs;
        }
    };

    /// Results have a multiple of this many channels, of which the spare ones are 0.
    static constexpr int kChannelGroup = 16;

    /// `parameters` are the weights, indexed z, y, x, input, output, and then the biases.
    Convolution(const Shape& shape, std::span<const float> parameters);

    [[nodiscard]] Tensor operator()(const Tensor& input, Activation activation, MemoryMeter& meter,
                                    Instructions instructions = bestInstructions()) const;

private:
    struct alignas(64) Group {
        std::array<float, kChannelGroup> values;
    };

    Shape shape_;
    int groups_;
    /// In the same order.
    std::vector<Group> parameters_;
};

} // namespace tarn::adaptive
