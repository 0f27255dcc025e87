#include "core/parcellation/homogeneity.hpp"

#include "core/volume/disjoint_sets.hpp"

namespace tarn {
namespace {

/// The root that a merge keeps, and the other one.
using Roots = std::pair<Label, Label>;

std::vector<Roots> rootsOf(std::span<const Edge> history, std::size_t count) {
    std::vector<Label> parents(count + 1);
    DisjointSets sets = DisjointSets::singletons(parents);
    std::vector<Roots> merges;
    for (const Edge& edge : history) {
        merges.emplace_back(std::minmax({sets.find(edge.a), sets.find(edge.b)}));
        sets.join(edge.a, edge.b);
    }
    return merges;
}

/// The correlations of all pairs across each merge add up to the product of the two sides' summed courses. That is a
/// sum over frames, so only a few of them are held at once.
std::vector<double> sumsAcross(std::span<const Roots> merges, const UnitCourses& courses, MemoryMeter& meter,
                               const Progress& progress) {
    constexpr std::size_t kFrames = 16;
    Buffer<double> rows((courses.count() + 1) * kFrames, &meter);
    std::vector<double> sums(merges.size());
    for (std::size_t first = 0; first < courses.frames(); first += kFrames) {
        progress.throwIfCancelled();
        courses.read(first, kFrames, rows);
        const std::size_t frames = std::min(kFrames, courses.frames() - first);
        for (std::size_t i = 0; i < merges.size(); ++i) {
            double* const kept = &rows[merges[i].first * kFrames];
            const double* const gone = &rows[merges[i].second * kFrames];
            sums[i] += std::transform_reduce(kept, kept + frames, gone, 0.0);
            std::transform(kept, kept + frames, gone, kept, std::plus());
        }
    }
    return sums;
}

template <class Key>
double pairsWithin(const std::map<Key, double>& sizes) {
    double pairs = 0;
    for (const auto& [key, size] : sizes) {
        pairs += size * (size - 1) / 2;
    }
    return pairs;
}

} // namespace

std::vector<float> homogeneityAlong(std::span<const Edge> history, const UnitCourses& courses, MemoryMeter& meter,
                                    const Progress& progress) {
    struct Parcel {
        double size = 1;
        double correlations = 0;

        [[nodiscard]] double weight() const { return size > 1 ? size : 0; }
        [[nodiscard]] double weightedMean() const { return size > 1 ? 2 * correlations / (size - 1) : 0; }
    };
    const auto merges = rootsOf(history, courses.count());
    const auto across = sumsAcross(merges, courses, meter, progress);
    std::vector<Parcel> parcels(courses.count() + 1);
    std::vector<float> scores(merges.size());
    double sum = 0;
    double weight = 0;
    for (std::size_t i = 0; i < merges.size(); ++i) {
        const Parcel a = parcels[merges[i].first];
        const Parcel b = parcels[merges[i].second];
        const Parcel both = parcels[merges[i].first] = {a.size + b.size, a.correlations + b.correlations + across[i]};
        sum += both.weightedMean() - a.weightedMean() - b.weightedMean();
        weight += both.weight() - a.weight() - b.weight();
        scores[i] = static_cast<float>(sum / weight);
    }
    return scores;
}

double adjustedRandIndex(std::span<const Label> first, std::span<const Label> second) {
    std::map<Label, double> inFirst;
    std::map<Label, double> inSecond;
    std::map<std::pair<Label, Label>, double> inBoth;
    for (std::size_t node = 1; node < first.size(); ++node) {
        ++inFirst[first[node]];
        ++inSecond[second[node]];
        ++inBoth[{first[node], second[node]}];
    }
    const auto nodes = static_cast<double>(first.size() - 1);
    const double byChance = pairsWithin(inFirst) * pairsWithin(inSecond) / std::max(nodes * (nodes - 1) / 2, 1.0);
    const double most = (pairsWithin(inFirst) + pairsWithin(inSecond)) / 2;
    return most > byChance ? (pairsWithin(inBoth) - byChance) / (most - byChance) : 1;
}

} // namespace tarn
