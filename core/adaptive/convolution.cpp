#include "core/adaptive/convolution.hpp"

#include <cstring>
#include <stdexcept>

namespace tarn::adaptive {
namespace {

using Floats4 [[gnu::vector_size(16)]] = float;
using Floats8 [[gnu::vector_size(32)]] = float;
using Floats16 [[gnu::vector_size(64)]] = float;

struct Pass {
    const Tensor& input;
    Tensor& output;
    const float* parameters;
    int kernel;
    Activation activation;
};

/// Computes `Vectors` vectors of channels, from `channel` on, for a few cells of a row. The sums stay in registers, and
/// each is added up in the same order whatever the tile's shape.
template <class Vector, int Vectors, int Cells>
[[gnu::always_inline]] inline void convolveTile(const Pass& pass, const Index3& first, int channel) {
    constexpr int kLanes = sizeof(Vector) / sizeof(float);
    const int stride = pass.kernel == 2 ? 2 : 1;
    const int reach = pass.kernel / 3;
    const std::ptrdiff_t cellStep = stride * pass.input.channels();
    const std::ptrdiff_t outputs = pass.output.channels();
    // The kernel's cells along x lie side by side, so they and their channels are one run.
    const int run = pass.kernel * pass.input.channels();

    Vector sums[Cells][Vectors] = {}; // NOLINT(modernize-avoid-c-arrays): std::array drops a vector type's attributes
    const float* weights = pass.parameters + channel;
    for (int row = 0; row < pass.kernel * pass.kernel; ++row) {
        const float* source = pass.input.at({stride * first[0] - reach, stride * first[1] - reach + row % pass.kernel,
                                             stride * first[2] - reach + row / pass.kernel});
        for (const float* const end = source + run; source != end; ++source, weights += outputs) {
#pragma GCC unroll 12
            for (int cell = 0; cell < Cells; ++cell) {
                const float value = source[cell * cellStep];
#pragma GCC unroll 4
                for (int v = 0; v < Vectors; ++v) {
                    sums[cell][v] += value * reinterpret_cast<const Vector*>(weights)[v];
                }
            }
        }
    }

    float* const target = pass.output.at(first) + channel;
#pragma GCC unroll 12
    for (int cell = 0; cell < Cells; ++cell) {
#pragma GCC unroll 4
        for (int v = 0; v < Vectors; ++v) {
            Vector sum = sums[cell][v] + reinterpret_cast<const Vector*>(weights)[v];
            if (pass.activation == Activation::Relu) {
                sum = sum > 0 ? sum : Vector{};
            }
            std::memcpy(target + cell * outputs + v * kLanes, &sum, sizeof sum);
        }
    }
}

/// Uses the first of the tile lengths that divides a row.
template <class Vector, int Vectors, int Cells, int... Shorter>
[[gnu::always_inline]] inline void convolveInTiles(const Pass& pass) {
    const int side = pass.output.side();
    if constexpr (sizeof...(Shorter) > 0) {
        if (side % Cells != 0) {
            convolveInTiles<Vector, Vectors, Shorter...>(pass);
            return;
        }
    }
    constexpr int kChannels = Vectors * sizeof(Vector) / sizeof(float);
    for (int channel = 0; channel < pass.output.channels(); channel += kChannels) {
        for (int row = 0; row < side * side; ++row) {
            for (int x = 0; x < side; x += Cells) {
                convolveTile<Vector, Vectors, Cells>(pass, {x, row % side, row / side}, channel);
            }
        }
    }
}

void convolvePortably(const Pass& pass) {
    convolveInTiles<Floats4, 4, 2, 1>(pass);
}

#ifdef __x86_64__
[[gnu::target("avx2,fma")]] void convolveWithAvx2(const Pass& pass) {
    convolveInTiles<Floats8, 2, 6, 4, 1>(pass);
}

[[gnu::target("avx512f")]] void convolveWithAvx512(const Pass& pass) {
    if (pass.output.channels() % 64 == 0) {
        convolveInTiles<Floats16, 4, 6, 4, 1>(pass);
    } else if (pass.output.channels() % 32 == 0) {
        convolveInTiles<Floats16, 2, 6, 8, 1>(pass);
    } else {
        convolveInTiles<Floats16, 1, 8, 1>(pass);
    }
}
#endif

} // namespace

Tensor::Tensor(int side, int channels, MemoryMeter& meter)
    : side_(side), channels_(channels), values_(Extent(side + 2, side + 2, side + 2).voxelCount() * channels, &meter) {}

Instructions bestInstructions() {
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
        return __builtin_cpu_supports("avx512f") ? Instructions::Avx512 : Instructions::Avx2;
    }
#endif
    return Instructions::Portable;
}

Convolution::Convolution(const Shape& shape, std::span<const float> parameters)
    : shape_(shape), groups_((shape.outputs + kChannelGroup - 1) / kChannelGroup),
      parameters_(shape.parameterCount() / shape.outputs * groups_) {
    for (std::size_t i = 0; i < shape.parameterCount(); ++i) {
        const std::size_t output = i % shape.outputs;
        parameters_[i / shape.outputs * groups_ + output / kChannelGroup].values[output % kChannelGroup] =
            parameters[i];
    }
}

Tensor Convolution::operator()(const Tensor& input, Activation activation, MemoryMeter& meter,
                               Instructions instructions) const {
    if (input.channels() != shape_.inputs) {
        throw std::logic_error("a convolution was given the wrong number of channels");
    }
    Tensor output(shape_.kernel == 2 ? input.side() / 2 : input.side(), groups_ * kChannelGroup, meter);
    const Pass pass{input, output, reinterpret_cast<const float*>(parameters_.data()), shape_.kernel, activation};
    switch (instructions) {
#ifdef __x86_64__
    case Instructions::Avx512: convolveWithAvx512(pass); break;
    case Instructions::Avx2: convolveWithAvx2(pass); break;
#endif
    default: convolvePortably(pass);
    }
    return output;
}

} // namespace tarn::adaptive
