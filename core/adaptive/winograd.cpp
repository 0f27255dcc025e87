#include "core/adaptive/winograd.hpp"

#include "core/volume/parallel.hpp"
#include "core/volume/simd.hpp"

namespace tarn::adaptive {
namespace {

/// Along one axis, this many inputs give this many outputs.
constexpr std::ptrdiff_t kSpan = 6;
constexpr std::ptrdiff_t kTile = 4;
/// A core that has finished its own look can take over some of another's.
constexpr std::size_t kTasksPerLayer = 4;

/// Each row is a kernel's polynomial at one of the points 0, 1, -1, 2, -2 and infinity, scaled to suit the other two
/// transforms.
constexpr std::array<std::array<float, 3>, kSpan> kKernelTransform{{{1.0F / 4, 0, 0},
                                                                    {-1.0F / 6, -1.0F / 6, -1.0F / 6},
                                                                    {-1.0F / 6, 1.0F / 6, -1.0F / 6},
                                                                    {1.0F / 24, 1.0F / 12, 1.0F / 6},
                                                                    {1.0F / 24, -1.0F / 12, 1.0F / 6},
                                                                    {0, 0, 1}}};

/// Rows of equal length, a fixed number of floats apart.
struct Strided {
    float* first;
    std::ptrdiff_t stride;

    [[nodiscard]] float* operator[](std::ptrdiff_t row) const { return first + row * stride; }
    [[nodiscard]] Strided every(std::ptrdiff_t step, std::ptrdiff_t from) const {
        return {(*this)[from], step * stride};
    }
};

using SixRows = std::array<const float*, kSpan>;

SixRows firstSixOf(const Strided& rows) {
    return {rows[0], rows[1], rows[2], rows[3], rows[4], rows[5]};
}

TARN_VECTORISED void transformInputs(SixRows in, Strided out, int length) {
    TARN_INDEPENDENT_ITERATIONS
    for (int i = 0; i < length; ++i) {
        const std::array d{in[0][i], in[1][i], in[2][i], in[3][i], in[4][i], in[5][i]};
        out[0][i] = 4 * d[0] - 5 * d[2] + d[4];
        out[1][i] = (d[4] - 4 * d[2]) + (d[3] - 4 * d[1]);
        out[2][i] = (d[4] - 4 * d[2]) - (d[3] - 4 * d[1]);
        out[3][i] = (d[4] - d[2]) + 2 * (d[3] - d[1]);
        out[4][i] = (d[4] - d[2]) - 2 * (d[3] - d[1]);
        out[5][i] = 4 * d[1] - 5 * d[3] + d[5];
    }
}

TARN_VECTORISED void transformProducts(SixRows in, Strided out, int length) {
    TARN_INDEPENDENT_ITERATIONS
    for (int i = 0; i < length; ++i) {
        const std::array m{in[0][i], in[1][i], in[2][i], in[3][i], in[4][i], in[5][i]};
        out[0][i] = m[0] + (m[1] + m[2]) + (m[3] + m[4]);
        out[1][i] = (m[1] - m[2]) + 2 * (m[3] - m[4]);
        out[2][i] = (m[1] + m[2]) + 4 * (m[3] + m[4]);
        out[3][i] = (m[1] - m[2]) + 8 * (m[3] - m[4]) + m[5];
    }
}

/// The rows of a few tiles on their way through the transforms. They are indexed tile, z, y.
class TileBatch {
public:
    TileBatch(const Tensor& input, int outputs, std::size_t tiles, MemoryMeter& meter)
        : input_(input), inputLength_(input.rowLength() + 2 * input.channels()), outputLength_(input.side() * outputs),
          stride_(strideFor(std::max(inputLength_, outputLength_))),
          storage_((2 * tiles + 1) * kSpan * kSpan * stride_, &meter), between_{storage_.data(), stride_},
          factors_(between_.every(1, kSpan * kSpan)), products_(factors_.every(1, kSpan * kSpan * tiles)) {}

    /// `first` is the tile's first cell.
    void load(std::ptrdiff_t tile, const Index3& first) {
        // Rows beyond the shell only matter to results beyond the tensor, and the shell stands in for them.
        const auto inputRow = [&](int y, int z) {
            return input_.at(
                {-1, std::min(first[1] + y - 1, input_.side()), std::min(first[2] + z - 1, input_.side())});
        };
        for (int z = 0; z < kSpan; ++z) {
            SixRows rows{};
            std::ranges::generate(rows, [&, y = 0]() mutable { return inputRow(y++, z); });
            transformInputs(rows, between_.every(1, z * kSpan), inputLength_);
        }
        for (int y = 0; y < kSpan; ++y) {
            transformInputs(firstSixOf(between_.every(kSpan, y)), factors_.every(kSpan, tile * kSpan * kSpan + y),
                            inputLength_);
        }
    }

    void convolveRows(std::size_t tiles, std::span<const WeightMatrix> matrices, Instructions instructions) {
        const std::ptrdiff_t run = 0;
        std::vector<RowProducts::Row> rows(tiles);
        for (std::ptrdiff_t product = 0; product < kSpan * kSpan; ++product) {
            for (std::ptrdiff_t row = product; auto& [source, target] : rows) {
                source = factors_[row];
                target = products_[row];
                row += kSpan * kSpan;
            }
            multiply({rows, input_.side(), input_.channels(), {&run, 1}, 3 * input_.channels()}, matrices[product],
                     instructions);
        }
    }

    void store(std::ptrdiff_t tile, const Index3& first, const RowSink& sink) {
        for (int y = 0; y < kSpan; ++y) {
            transformProducts(firstSixOf(products_.every(kSpan, tile * kSpan * kSpan + y)), between_.every(kSpan, y),
                              outputLength_);
        }
        const Strided results = between_.every(1, kTile * kSpan);
        for (int z = 0; z < kTile && first[2] + z < input_.side(); ++z) {
            transformProducts(firstSixOf(between_.every(1, z * kSpan)), results, outputLength_);
            for (int y = 0; y < kTile && first[1] + y < input_.side(); ++y) {
                sink(first + Index3{0, y, z}, {results[y], static_cast<std::size_t>(outputLength_)});
            }
        }
    }

private:
    /// An odd number of cache lines, so that rows do not compete for the same places in the cache.
    static std::ptrdiff_t strideFor(int length) { return std::ptrdiff_t{(length + 15) / 16 | 1} * 16; }

    const Tensor& input_;
    int inputLength_;
    int outputLength_;
    std::ptrdiff_t stride_;
    Buffer<float> storage_;
    /// After the transform along one axis, and before that along the other.
    Strided between_;
    Strided factors_;
    Strided products_;
};

} // namespace

std::vector<WeightMatrix> winogradMatrices(std::span<const float> parameters, int outputs) {
    const std::size_t ofRow = (parameters.size() - outputs) / 9;
    std::vector<WeightMatrix> matrices;
    for (int product = 0; product < kSpan * kSpan; ++product) {
        std::vector<float> values(ofRow + outputs);
        for (std::size_t row = 0; row < 9; ++row) {
            const float share = kKernelTransform[product / kSpan][row / 3] * kKernelTransform[product % kSpan][row % 3];
            for (std::size_t i = 0; i < ofRow; ++i) {
                values[i] += share * parameters[row * ofRow + i];
            }
        }
        // The product at the point 1 goes once into every result, so it carries the biases.
        if (product == kSpan + 1) {
            std::ranges::copy(parameters.last(outputs), &values[ofRow]);
        }
        matrices.emplace_back(values, outputs);
    }
    return matrices;
}

void convolveAfterWinograd(const Tensor& input, std::span<const WeightMatrix> matrices, Instructions instructions,
                           MemoryMeter& meter, const RowSink& sink) {
    std::vector<Index3> tiles;
    for (int z = 0; z < input.side(); z += kTile) {
        for (int y = 0; y < input.side(); y += kTile) {
            tiles.push_back({0, y, z});
        }
    }
    // A weight has to serve about this many cells to repay its way from memory. More would not stay in the cache.
    constexpr std::size_t kCellsPerWeight = 36;
    const std::size_t atOnce = std::clamp<std::size_t>(kCellsPerWeight / input.side(), 1, tiles.size());
    const std::size_t perTask = atOnce * ((tiles.size() - 1) / (kTasksPerLayer * atOnce) + 1);
    parallelRanges(tiles.size(), perTask, [&](std::size_t begin, std::size_t end) {
        TileBatch batch(input, matrices.front().outputs(), atOnce, meter);
        for (std::size_t first = begin; first < end; first += atOnce) {
            const auto some = std::span(tiles).subspan(first, std::min(atOnce, end - first));
            for (std::ptrdiff_t tile = 0; tile < std::ssize(some); ++tile) {
                batch.load(tile, some[tile]);
            }
            batch.convolveRows(some.size(), matrices, instructions);
            for (std::ptrdiff_t tile = 0; tile < std::ssize(some); ++tile) {
                batch.store(tile, some[tile], sink);
            }
        }
    });
}

} // namespace tarn::adaptive
