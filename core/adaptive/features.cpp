#include "core/adaptive/features.hpp"

#include "core/adaptive/cube_passes.hpp"
#include "core/volume/simd.hpp"

#include <cmath>

namespace tarn::adaptive {
namespace {

float quantileOf(std::vector<float>& values, double share) {
    const auto nth = values.begin() + static_cast<std::ptrdiff_t>(share * static_cast<double>(values.size() - 1));
    std::ranges::nth_element(values, nth);
    return *nth;
}

/// The offsets of the cells that pass the test: all of them if they are few, and otherwise an even sample.
template <class Test>
std::vector<std::uint32_t> someCellsWhere(std::size_t size, const Test& test) {
    constexpr std::size_t kEnough = 3000;
    std::vector<std::uint64_t> words(size / 64);
    std::size_t count = 0;
    for (std::size_t word = 0; word < words.size(); ++word) {
        words[word] = bitsWhere([&](std::size_t i) { return test(64 * word + i); });
        count += std::popcount(words[word]);
    }
    // An odd step does not keep to a few columns.
    const std::size_t step = count / kEnough | 1U;
    std::vector<std::uint32_t> cells;
    for (std::size_t word = 0, skipped = 0; word < words.size(); ++word) {
        for (std::uint64_t bits = words[word]; bits != 0; bits &= bits - 1) {
            if (skipped++ == 0) {
                cells.push_back(static_cast<std::uint32_t>(64 * word + std::countr_zero(bits)));
            }
            skipped = skipped == step ? 0 : skipped;
        }
    }
    return cells;
}

/// The cells from which the looks of the object and of its surroundings are learnt.
struct Samples {
    /// What the user has pointed at.
    std::vector<std::uint32_t> inside;
    std::vector<std::uint32_t> outside;
    /// Those, and the label's cells or the others. Without any of either, the surroundings are the whole field.
    std::vector<std::uint32_t> object;
    std::vector<std::uint32_t> surroundings;
    std::vector<std::uint32_t> withinScan;
};

TARN_VECTORISED Samples samplesOf(const View& view) {
    const std::size_t size = view.label.size();
    const auto of = [size](const CellMask& mask) {
        return someCellsWhere(size, [cells = &mask[0]](std::size_t i) { return cells[i] != 0; });
    };
    const auto withLabel = [&](const CellMask& mask, float sign) {
        return someCellsWhere(
            size, [cells = &mask[0], label = &view.label[0], onScan = &view.withinScan[0], sign](std::size_t i) {
                return ((cells[i] | (sign * label[i] > 0 ? 1U : 0U)) & onScan[i]) != 0;
            });
    };
    Samples samples{of(view.likelyInside), of(view.likelyOutside), withLabel(view.likelyInside, 1),
                    withLabel(view.likelyOutside, -1), of(view.withinScan)};
    if (samples.withinScan.empty()) {
        samples.withinScan.push_back(0);
    }
    for (auto* const cells : {&samples.object, &samples.surroundings}) {
        if (cells->empty()) {
            *cells = samples.withinScan;
        }
    }
    return samples;
}

float squashed(float ratio) {
    ratio = std::min(std::max(ratio, -kFar), kFar);
    return ratio / std::sqrt(1 + ratio * ratio);
}

/// The difference from the object's value, squashed to between -1 and 1 at two scales.
struct Tones {
    Cube<float> coarse;
    Cube<float> fine;
    Cube<float> mean;
};

TARN_VECTORISED Tones tonesOf(const Cube<float>& image, const Samples& samples) {
    std::vector<float> values(samples.object.size());
    std::ranges::transform(samples.object, values.begin(), [&](std::size_t cell) { return image[cell]; });
    const float marked = quantileOf(values, 0.5);
    std::vector<float> distances(samples.withinScan.size());
    std::ranges::transform(samples.withinScan, distances.begin(),
                           [&](std::size_t cell) { return std::abs(image[cell] - marked); });
    // The floor keeps noise in a flat field small. It is not taken from the maximum, which one outlier would set.
    const float least = std::max(1e-3F * quantileOf(distances, 0.98), 1e-30F);
    const float perCoarse = 1 / (quantileOf(distances, 0.85) + least);
    const float perFine = 1 / (2.5F * quantileOf(distances, 0.25) + least);

    Tones tones{Cube<float>(image.side()), Cube<float>(image.side()), Cube<float>(image.side())};
    const std::size_t size = image.size();
    TARN_INDEPENDENT_ITERATIONS
    for (std::size_t i = 0; i < size; ++i) {
        tones.coarse[i] = squashed((image[i] - marked) * perCoarse);
        tones.fine[i] = squashed((image[i] - marked) * perFine);
        tones.mean[i] = (tones.coarse[i] + tones.fine[i]) / 2;
    }
    return tones;
}

/// At each cell, the tone of the further image that differs most from the markers.
Cube<float> furtherTones(const View& view, const Samples& samples) {
    Cube<float> further(view.inside.side());
    for (const Cube<float>& image : std::span(view.images).subspan(1)) {
        std::ranges::transform(further, tonesOf(image, samples).mean, further.begin(),
                               [](float held, float other) { return std::abs(other) > std::abs(held) ? other : held; });
    }
    return further;
}

/// What each tone says of a cell, going by the samples.
class ToneTable {
public:
    struct Entry {
        /// Near 1 for the tones that some of the markers have.
        float likeInside;
        float likeOutside;
        /// From -1 for a tone that only the surroundings have, to 1 for one that only the object has.
        float vote;
    };

    ToneTable(const Cube<float>& tones, const Samples& samples) {
        const Densities inside = densitiesOf(tones, samples.inside);
        const Densities outside = densitiesOf(tones, samples.outside);
        const Densities object = densitiesOf(tones, samples.object);
        const Densities surroundings = densitiesOf(tones, samples.surroundings);
        for (std::size_t step = 0; step < entries_.size(); ++step) {
            const auto at = [step](const Densities& densities) {
                const float share = static_cast<float>(step % kStepsPerBin) / kStepsPerBin;
                return std::lerp(densities[step / kStepsPerBin], densities[step / kStepsPerBin + 1], share);
            };
            const auto likeness = [](float density) { return 1.15F * density / (density + 0.15F); };
            entries_[step] = {likeness(at(inside)), likeness(at(outside)),
                              (at(object) - at(surroundings)) / (at(object) + at(surroundings) + 0.005F)};
        }
    }

    [[nodiscard]] const Entry& operator[](float tone) const {
        return entries_[static_cast<int>(binOf(tone) * kStepsPerBin)];
    }

private:
    static constexpr int kBins = 64;
    static constexpr int kStepsPerBin = 16;
    using Densities = std::array<float, kBins + 2>;

    static float binOf(float tone) { return (tone + 1) * (kBins / 2.0F); }

    static Densities densitiesOf(const Cube<float>& tones, std::span<const std::uint32_t> cells) {
        Densities shares{};
        for (const std::size_t cell : cells) {
            shares[static_cast<int>(binOf(tones[cell]) * 2 + 1) / 2] += 1 / static_cast<float>(cells.size());
        }
        Densities densities{};
        for (int gap = -kBins; gap <= kBins; ++gap) {
            const float weight = std::exp(-std::min(static_cast<float>(gap * gap) / 8, 40.0F));
            for (int bin = std::max(0, -gap); bin < std::min(kBins + 2, kBins + 2 - gap); ++bin) {
                densities[bin] += weight * shares[bin + gap];
            }
        }
        return densities;
    }

    std::array<Entry, kBins * kStepsPerBin + 1> entries_{};
};

Geodesics geodesicsOf(const Tones& tones, const Cube<float>& further, const View& view) {
    std::vector<Cube<float>> images;
    images.push_back(smoothed(tones.mean));
    if (view.images.size() > 1) {
        images.push_back(smoothed(further));
    }
    return Geodesics(std::move(images));
}

/// All that the channels are made from.
class Ingredients {
public:
    explicit Ingredients(const View& view)
        : view_(view), samples_(samplesOf(view)), tones_(tonesOf(view.images.front(), samples_)),
          further_(furtherTones(view, samples_)), table_(tones_.mean, samples_),
          geodesics_(geodesicsOf(tones_, further_, view)), toInside_(geodesics_.from(view.surelyInside)),
          toOutside_(geodesics_.from(view.likelyOutside)), squaresToInside_(squaredDistancesTo(view.inside)),
          squaresToOutside_(squaredDistancesTo(view.outside)), squaresToComplaint_(squaredDistancesTo(view.complaint)) {
    }

    /// Each channel of a row is worked out by itself, which vectorises, and then they are interleaved.
    TARN_VECTORISED void writeTo(Tensor& features) const {
        const int side = features.side();
        const float hasOutside = anyOf(view_.outside) ? 1 : 0;
        const float hasVote = anyOf(view_.likelyOutside) ? 1 : 0;
        const float complaintSign = view_.complaintAdds ? 1 : -1;
        const float complaintPeak = anyOf(view_.complaint) ? 3 * complaintSign : 0;
        const float isCt = view_.isCt ? 1 : 0;
        const float perCell = 8 / static_cast<float>(side);
        // Without a seed inside, the vote is against a path of a typical cost.
        const float farthestInside = anyOf(view_.surelyInside) ? kFar : 0.3F;
        std::vector<float> rows(static_cast<std::size_t>(channel::Count) * side);
        features.rows().forEach([&](const Index3& firstCell) {
            const std::size_t first = (static_cast<std::size_t>(firstCell[2]) * side + firstCell[1]) * side;
            const auto fill = [&](std::size_t channel, const auto& valueAt) {
                float* const row = &rows[channel * side];
                TARN_INDEPENDENT_ITERATIONS
                for (int x = 0; x < side; ++x) {
                    row[x] = valueAt(first + x);
                }
            };
            const auto nearness = [perCell](float square) { return 1 / (1 + perCell * std::sqrt(square)); };
            fill(channel::GeodesicVote, [&](std::size_t i) {
                const float toInside = std::min(toInside_[i], farthestInside);
                return hasVote * (toOutside_[i] - toInside) / (toOutside_[i] + toInside + 0.01F);
            });
            fill(channel::GeodesicNearness, [&](std::size_t i) { return 2 / (1 + 4 * toInside_[i]); });
            fill(channel::NearInside, [&](std::size_t i) { return 2 * nearness(squaresToInside_[i]); });
            fill(channel::NearOutside, [&](std::size_t i) { return 2 * hasOutside * nearness(squaresToOutside_[i]); });
            fill(channel::NearComplaint,
                 [&](std::size_t i) { return complaintPeak * nearness(squaresToComplaint_[i]); });
            fill(channel::Markers,
                 [&](std::size_t i) { return static_cast<float>(2 * (view_.inside[i] - view_.outside[i])); });
            fill(channel::BeyondScan, [&](std::size_t i) { return static_cast<float>(1 - view_.withinScan[i]); });
            fill(channel::Hounsfield,
                 [&](std::size_t i) { return isCt * 2 * squashed((view_.images.front()[i] + 120) * (1.0F / 300)); });
            writeEdges(firstCell, &rows[std::size_t{channel::Edges} * side]);
            for (int x = 0; x < side; ++x) {
                writeCell(first + x, &rows[x], features.at(firstCell + Index3{x, 0, 0}));
            }
        });
    }

private:
    void writeEdges(const Index3& first, float* edges) const {
        const int last = view_.inside.side() - 1;
        const auto row = [&](int dy, int dz) {
            return &tones_.mean[{0, std::clamp(first[1] + dy, 0, last), std::clamp(first[2] + dz, 0, last)}];
        };
        const auto [here, above, below, front, back] =
            std::array{row(0, 0), row(-1, 0), row(1, 0), row(0, -1), row(0, 1)};
        edges[0] = here[1] - here[0];
        edges[last] = here[last] - here[last - 1];
        std::transform(here + 2, here + last + 1, here, edges + 1, std::minus());
        TARN_INDEPENDENT_ITERATIONS
        for (int x = 0; x <= last; ++x) {
            const float alongY = below[x] - above[x];
            const float alongZ = back[x] - front[x];
            edges[x] = std::sqrt(edges[x] * edges[x] + alongY * alongY + alongZ * alongZ);
        }
    }

    void writeCell(std::size_t i, const float* inRows, float* out) const {
        const std::ptrdiff_t side = view_.inside.side();
        for (const auto channel : {channel::GeodesicVote, channel::Edges, channel::GeodesicNearness,
                                   channel::NearInside, channel::NearOutside, channel::Markers, channel::BeyondScan,
                                   channel::NearComplaint, channel::Hounsfield}) {
            out[channel] = inRows[channel * side];
        }
        const ToneTable::Entry& entry = table_[tones_.mean[i]];
        out[channel::CoarseTone] = tones_.coarse[i];
        out[channel::FineTone] = tones_.fine[i];
        out[channel::LikeInside] = entry.likeInside;
        out[channel::FurtherTone] = further_[i];
        out[channel::ExistingLabel] = view_.label[i];
        out[channel::Drawn] = view_.drawn[i];
        out[channel::LikeOutside] = entry.likeOutside;
        out[channel::Size] = view_.size;
        out[channel::ToneVote] = entry.vote;
    }

    const View& view_;
    Samples samples_;
    Tones tones_;
    Cube<float> further_;
    ToneTable table_;
    Geodesics geodesics_;
    Cube<float> toInside_;
    Cube<float> toOutside_;
    Cube<float> squaresToInside_;
    Cube<float> squaresToOutside_;
    Cube<float> squaresToComplaint_;
};

} // namespace

Tensor featuresOf(const View& view, MemoryMeter& meter) {
    constexpr std::size_t kCubesHeld = 16;
    const MemoryMeter::Charge charge(&meter, (kCubesHeld + view.images.size()) * view.label.bytes());
    Tensor features(view.inside.side(), channel::Count, meter);
    Ingredients(view).writeTo(features);
    return features;
}

} // namespace tarn::adaptive
