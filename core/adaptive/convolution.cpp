#include "core/adaptive/convolution.hpp"

#include "core/adaptive/winograd.hpp"
#include "core/volume/parallel.hpp"
#include "core/volume/simd.hpp"

#include <stdexcept>

namespace tarn::adaptive {
namespace {

TARN_VECTORISED void addRow(float* sum, std::span<const float> row, Activation activation) {
    const float floor = activation == Activation::Relu ? 0 : -std::numeric_limits<float>::infinity();
    for (std::size_t i = 0; i < row.size(); ++i) {
        sum[i] += std::max(row[i], floor);
    }
}

/// For a kernel of 1 or 2, which is also its stride.
void convolveDirectly(const Tensor& input, int kernel, const WeightMatrix& weights, Instructions instructions,
                      const RowSink& sink) {
    const int side = input.side() / kernel;
    // The kernel's cells along x lie side by side, so they and their channels are one run.
    const int run = kernel * input.channels();
    std::vector<std::ptrdiff_t> runs;
    Box{{0, 0, 0}, {1, kernel, kernel}}.forEach(
        [&](const Index3& tap) { runs.push_back(input.at(tap) - input.at({0, 0, 0})); });
    constexpr std::size_t kSlicesPerTask = 6;
    parallelRanges(side, kSlicesPerTask, [&](std::size_t begin, std::size_t end) {
        std::vector<float> results(static_cast<std::size_t>(side) * weights.outputs());
        Box{{0, 0, static_cast<int>(begin)}, {1, side, static_cast<int>(end)}}.forEach([&](const Index3& first) {
            const RowProducts::Row row{input.at({0, kernel * first[1], kernel * first[2]}), results.data()};
            multiply({{&row, 1}, side, run, runs, run}, weights, instructions);
            sink(first, results);
        });
    });
}

} // namespace

Convolution::Convolution(const Shape& shape, std::span<const float> parameters)
    : shape_(shape), matrices_(shape.kernel == 3 ? winogradMatrices(parameters, shape.outputs)
                                                 : std::vector{WeightMatrix(parameters, shape.outputs)}) {}

Tensor Convolution::operator()(const Tensor& input, Activation activation, MemoryMeter& meter,
                               Instructions instructions) const {
    Tensor output(shape_.kernel == 2 ? input.side() / 2 : input.side(), matrices_.front().outputs(), meter);
    addTo(output, input, activation, meter, instructions);
    return output;
}

void Convolution::addTo(Tensor& sum, const Tensor& input, Activation activation, MemoryMeter& meter,
                        Instructions instructions) const {
    if (input.channels() != shape_.inputs || sum.channels() != matrices_.front().outputs()) {
        throw std::logic_error("a convolution was given the wrong number of channels");
    }
    const auto add = [&](const Index3& first, std::span<const float> row) { addRow(sum.at(first), row, activation); };
    if (shape_.kernel == 3) {
        convolveAfterWinograd(input, matrices_, instructions, meter, add);
    } else {
        convolveDirectly(input, shape_.kernel, matrices_.front(), instructions, add);
    }
}

} // namespace tarn::adaptive
