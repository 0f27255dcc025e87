#include "core/adaptive/network.hpp"

#include "core/adaptive/features.hpp"
#include "core/volume/error.hpp"
#include "core/volume/half_float.hpp"
#include "core/volume/simd.hpp"

#include <cmath>

namespace tarn::adaptive {
namespace {

constexpr int kFine = 32;
constexpr int kMiddle = 64;
constexpr int kCoarse = 96;
constexpr int kSummaryCount = 3;

struct Layer {
    std::string_view name;
    Convolution::Shape shape;
};

/// The layers are stored, and used, in this order.
constexpr auto kLayers = std::to_array<Layer>({
    {"enter_fine", {channel::Count, kFine, 2}},
    {"encode_fine", {kFine, kFine, 3}},
    {"enter_middle", {kFine, kMiddle, 2}},
    {"encode_middle.first", {kMiddle, kMiddle, 3}},
    {"encode_middle.second", {kMiddle, kMiddle, 3}},
    {"enter_coarse", {kMiddle, kCoarse, 2}},
    {"encode_coarse.first", {kCoarse, kCoarse, 3}},
    {"encode_coarse.second", {kCoarse, kCoarse, 3}},
    {"context", {kCoarse, kCoarse, 1}},
    {"decode_coarse.0.first", {kCoarse, kCoarse, 3}},
    {"decode_coarse.0.second", {kCoarse, kCoarse, 3}},
    {"decode_coarse.1.first", {kCoarse, kCoarse, 3}},
    {"decode_coarse.1.second", {kCoarse, kCoarse, 3}},
    {"leave_coarse", {kCoarse, kMiddle, 1}},
    {"decode_middle.first", {kMiddle, kMiddle, 3}},
    {"decode_middle.second", {kMiddle, kMiddle, 3}},
    {"leave_middle", {kMiddle, kFine, 1}},
    {"decode_fine", {kFine, kFine, 3}},
    {"answer", {kFine, 1 + kGuideCount, 1}},
    {"judge", {kSummaryCount + kCoarse, kCoarse, 1}},
    {"rating", {kCoarse, 1, 1}},
});

/// The lines with which a file of this network's weights starts. The last is empty.
std::vector<std::string> expectedHeader() {
    std::vector<std::string> lines{"tarn network 1"};
    for (const std::string_view name : kChannelNames) {
        lines.push_back("input " + std::string(name));
    }
    for (const auto& [name, shape] : kLayers) {
        lines.push_back("layer " + std::string(name) + " inputs " + std::to_string(shape.inputs) + " outputs " +
                        std::to_string(shape.outputs) + " kernel " + std::to_string(shape.kernel));
    }
    lines.emplace_back();
    return lines;
}

std::span<const std::byte> afterHeader(std::span<const std::byte> file) {
    for (const std::string& line : expectedHeader()) {
        if (!std::string_view(reinterpret_cast<const char*>(file.data()), file.size()).starts_with(line + '\n')) {
            throw Error("the weights are not those of this network: their header lacks the line \"" + line + '"');
        }
        file = file.subspan(line.size() + 1);
    }
    return file;
}

/// Each cell of `addend` goes to all the cells of `sum` that it covers.
TARN_VECTORISED void addEnlarged(Tensor& sum, const Tensor& addend) {
    const int factor = sum.side() / addend.side();
    sum.cells().forEach([&, channels = sum.channels()](const Index3& cell) {
        const float* const from = addend.at({cell[0] / factor, cell[1] / factor, cell[2] / factor});
        std::transform(from, from + channels, sum.at(cell), sum.at(cell), std::plus());
    });
}

TARN_VECTORISED void copyRows(const Tensor& from, Tensor& to, float floor) {
    from.rows().forEach([&](const Index3& first) {
        std::transform(from.at(first), from.at(first) + from.rowLength(), to.at(first),
                       [floor](float value) { return std::max(value, floor); });
    });
}

/// One cell, with `extra` and then the mean of each rectified channel.
Tensor pooled(const Tensor& tensor, std::span<const float> extra, MemoryMeter& meter) {
    Tensor result(1, static_cast<int>(extra.size()) + tensor.channels(), meter);
    float* const means = std::ranges::copy(extra, result.at({0, 0, 0})).out;
    const auto count = static_cast<float>(tensor.cells().voxelCount());
    tensor.cells().forEach([&](const Index3& cell) {
        std::transform(means, means + tensor.channels(), tensor.at(cell), means,
                       [count](float mean, float value) { return mean + std::max(value, 0.0F) / count; });
    });
    return result;
}

/// Interpolates an offset and a slope for each guide to twice their resolution, and applies them.
TARN_VECTORISED Cube<float> guidedLogits(const Tensor& terms, const Tensor& features) {
    using Terms = std::array<float, 8>;
    static_assert(1 + kGuideCount <= std::tuple_size_v<Terms>);
    const auto secondNearest = [&](int cell) { return std::clamp(cell / 2 + 2 * (cell % 2) - 1, 0, terms.side() - 1); };
    const auto blend = [](float nearest, float second) { return 0.75F * nearest + 0.25F * second; };

    Cube<float> logits(features.side());
    std::vector<Terms> row(terms.side());
    for (int z = 0; z < logits.side(); ++z) {
        for (int y = 0; y < logits.side(); ++y) {
            for (int x = 0; x < terms.side(); ++x) {
                const std::array around{terms.at({x, y / 2, z / 2}), terms.at({x, secondNearest(y), z / 2}),
                                        terms.at({x, y / 2, secondNearest(z)}),
                                        terms.at({x, secondNearest(y), secondNearest(z)})};
                Terms blended{};
                for (std::size_t i = 0; i < blended.size(); ++i) {
                    blended[i] = blend(blend(around[0][i], around[1][i]), blend(around[2][i], around[3][i]));
                }
                row[x] = blended;
            }
            for (int x = 0; x < logits.side(); ++x) {
                const Terms& nearest = row[x / 2];
                const Terms& second = row[secondNearest(x)];
                const float* const guides = features.at({x, y, z});
                float logit = blend(nearest[0], second[0]);
                for (int guide = 0; guide < kGuideCount; ++guide) {
                    logit += blend(nearest[guide + 1], second[guide + 1]) * guides[guide];
                }
                logits[{x, y, z}] = logit;
            }
        }
    }
    return logits;
}

float chanceOf(float logit) {
    return 1 / (1 + std::exp(std::min(-logit, 30.0F)));
}

/// How sure the answer is, how large, and how much of it meets the field's faces.
std::array<float, kSummaryCount> summaryOf(const Cube<float>& logits, const Tensor& features) {
    const Box inner = logits.cells().grown(-1);
    double total = 1;
    double squares = 0;
    double onFaces = 0;
    logits.cells().forEach([&](const Index3& cell) {
        constexpr float kNegligible = -18;
        if (logits[cell] < kNegligible || features.at(cell)[channel::BeyondScan] != 0) {
            return;
        }
        const double chance = chanceOf(logits[cell]);
        total += chance;
        squares += chance * chance;
        onFaces += inner.contains(cell) ? 0 : chance;
    });
    return {static_cast<float>(8 * (squares / total - 0.7)),
            static_cast<float>(0.5 * std::log(total / static_cast<double>(logits.size())) + 2),
            static_cast<float>(onFaces * logits.side() / (4 * total))};
}

} // namespace

Network::Network(std::span<const std::byte> file) {
    std::span<const std::byte> weights = afterHeader(file);
    std::size_t expected = 0;
    for (const auto& [name, shape] : kLayers) {
        expected += 2 * shape.parameterCount();
    }
    if (weights.size() != expected) {
        throw Error("the weights are not as many as their header says");
    }
    for (const auto& [name, shape] : kLayers) {
        std::vector<float> parameters(shape.parameterCount());
        for (std::size_t i = 0; i < parameters.size(); ++i) {
            parameters[i] = floatOfHalf(std::to_integer<std::uint32_t>(weights[2 * i + 1]) << 8U |
                                        std::to_integer<std::uint32_t>(weights[2 * i]));
        }
        weights = weights.subspan(2 * parameters.size());
        layers_.emplace_back(shape, parameters);
    }
}

Answer Network::operator()(const Tensor& features, MemoryMeter& meter, const Progress& progress,
                           Instructions instructions) const {
    auto layer = layers_.begin();
    const auto next = [&]() -> const Convolution& {
        progress.throwIfCancelled();
        return *layer++;
    };
    const auto linear = [&](const Tensor& input) { return next()(input, Activation::None, meter, instructions); };
    const auto relu = [&](const Tensor& input) { return next()(input, Activation::Relu, meter, instructions); };
    const auto block = [&](Tensor& tensor) {
        const Tensor inner = relu(tensor);
        next().addTo(tensor, inner, Activation::None, meter, instructions);
    };

    Tensor fine = linear(features);
    Tensor copy(fine.side(), fine.channels(), meter);
    copyRows(fine, copy, 0);
    next().addTo(fine, copy, Activation::Relu, meter, instructions);
    Tensor middle = linear(fine);
    block(middle);
    Tensor coarse = linear(middle);
    block(coarse);
    addEnlarged(coarse, linear(pooled(coarse, {}, meter)));
    block(coarse);
    block(coarse);
    addEnlarged(middle, linear(coarse));
    block(middle);
    addEnlarged(fine, linear(middle));
    copyRows(fine, copy, std::numeric_limits<float>::lowest());
    next().addTo(fine, copy, Activation::Relu, meter, instructions);

    Answer answer{guidedLogits(linear(fine), features)};
    const Tensor rating = linear(relu(pooled(coarse, summaryOf(answer.logits, features), meter)));
    answer.rating = chanceOf(*rating.at({0, 0, 0}));
    return answer;
}

} // namespace tarn::adaptive
