#include "core/adaptive/proposal.hpp"

#include "core/adaptive/features.hpp"
#include "core/volume/parallel.hpp"

#include <numbers>

namespace tarn::adaptive {
namespace {

// The sides of the fields that the network was trained on, and of the one in which answers are combined.
constexpr int kSearchSide = 32;
constexpr int kCloseSide = 48;
constexpr int kBeliefSide = 64;

constexpr double kSmallestHalfInVoxels = 9;
constexpr double kZoomRatio = 1.5;
constexpr double kMostZooms = 8;
/// Zooming out stops once a rating of at least the first has been followed by one that is lower by the second. Further
/// out lies only what holds the object, such as a body in the air, whose clear outline the network rates well.
constexpr double kPassableRating = 0.55;
constexpr double kClearFall = 0.08;
/// Of two answers that are rated alike the smaller is the safer. This is taken off for each factor of e in the zoom.
constexpr double kZoomPenalty = 0.05;
/// A field that is fitted to an object is this much wider, and no flatter than this.
constexpr double kFitMargin = 1.3;
constexpr double kFlattestFit = 0.6;
/// A field that has to show the surroundings too is this much wider again.
constexpr double kRoomAround = 1.45;
/// A rating that is lower by this much gives an answer 1/e of the weight.
constexpr double kSearchTolerance = 0.04;
constexpr double kCloseTolerance = 0.05;
/// No single answer counts as surer than this.
constexpr float kSurestLogit = 6;
/// Candidates differ in volume by this factor at least.
constexpr double kCandidateRatio = 1.5;
constexpr int kMostAttempts = 5;
/// Dabs are added until a candidate is rated this well. The first few may only raise bumps on the old object.
constexpr double kConvincingRating = 0.85;
constexpr std::size_t kDabsPerAttempt = 3;

/// Of the pieces of a belief that touch the object's markers.
struct Reach {
    CellMask cells;
    Box bounds;
    double voxels = 0;
};

/// How a close look departs from the fitted field. Errors that depend on the grid then average out.
struct Variation {
    double scale;
    Vec3 mirror;
};

/// The first are wide, so that the answer can still grow.
constexpr std::array kFirstVariations{Variation{1.1, {1, 1, 1}}, Variation{1.4, {-1, -1, -1}}};
constexpr std::array kSecondVariations{Variation{0.95, {-1, 1, -1}}, Variation{1.1, {1, -1, 1}}};

Box boundsOf(std::span<const Box> boxes) {
    Box bounds;
    for (const Box& box : boxes) {
        if (!box.empty()) {
            bounds.include(box.lower);
            bounds.include(box.upper - Index3{1, 1, 1});
        }
    }
    return bounds;
}

Vec3 middleOf(const Box& box) {
    return (centreOf(box.lower + box.upper) - Vec3(1, 1, 1)) * 0.5;
}

/// One look's part in a belief on another field. It counts less towards its faces, where it sees least.
class Vote {
public:
    Vote(const Look& look, const Field& field, double trust)
        : logits_(look.belief.logits), trust_(static_cast<float>(trust)),
          // Dice is best if a cell is taken once its chance exceeds half of the Dice to be expected.
          shift_(static_cast<float>(std::log(2 / std::max(look.rating, 0.5) - 1))) {
        const Field& seen = look.belief.field;
        for (std::size_t axis = 0; axis < 3; ++axis) {
            for (int cell = 0; cell < field.side; ++cell) {
                const double voxel = field.voxelAt(axis, cell);
                const double fade = 6 * (1 - std::abs((voxel - seen.centre[axis]) / seen.half[axis]));
                places_[axis].emplace_back(seen.cellAt(axis, voxel), seen.side);
                fades_[axis].push_back(static_cast<float>(std::clamp(fade, 0.0, 1.0)));
            }
        }
    }

    void addToRow(int y, int z, std::span<float> sums, std::span<float> weights) const {
        std::array<float, kCloseSide> storage{};
        const std::span row(storage.data(), logits_.side());
        interpolateRow(logits_, places_[1][y], places_[2][z], row);
        for (std::size_t x = 0; x < sums.size(); ++x) {
            const float weight = trust_ * fades_[0][x] * fades_[1][y] * fades_[2][z];
            sums[x] += weight * std::clamp(places_[0][x].in(row) + shift_, -kSurestLogit, kSurestLogit);
            weights[x] += weight;
        }
    }

private:
    const Cube<float>& logits_;
    float trust_;
    float shift_;
    std::array<std::vector<Between>, 3> places_;
    std::array<std::vector<float>, 3> fades_;
};

/// The mean of the looks, weighted by their ratings. What none of them sees is outside.
Belief combined(std::span<const Look> looks, const Field& field, double tolerance) {
    const double best = std::ranges::max_element(looks, {}, &Look::rating)->rating;
    std::vector<Vote> votes;
    for (const Look& look : looks) {
        if (const double trust = std::exp((look.rating - best) / tolerance); trust > 0.02) {
            votes.emplace_back(look, field, trust);
        }
    }
    constexpr float kWeightOfOutside = 1e-3F;
    Cube<float> logits(field.side, -kSurestLogit * kWeightOfOutside);
    parallelFor(field.side, [&](std::size_t slice) {
        const auto z = static_cast<int>(slice);
        std::vector<float> weights;
        for (int y = 0; y < field.side; ++y) {
            const std::span sums(&logits[{0, y, z}], field.side);
            weights.assign(field.side, kWeightOfOutside);
            for (const Vote& vote : votes) {
                vote.addToRow(y, z, sums, weights);
            }
            std::ranges::transform(sums, weights, sums.begin(), std::divides());
        }
    });
    return {field, std::move(logits)};
}

class Search {
public:
    Search(const Question& question, const SearchContext& context)
        : question_(question), context_(context), grid_(question.images.front().grid()),
          markerBounds_(boundsOf(question.hints.inside)) {}

    /// From the smallest field that holds the markers until the ratings have peaked, or it holds most of the scan.
    [[nodiscard]] std::vector<Look> zoomOut() const {
        const double smallest =
            std::max(kSmallestHalfInVoxels * grid_.finestSpacing(), 0.6 * longestSide(markerBounds_));
        const double range = std::max(0.75 * longestSide(question_.region) / smallest, kZoomRatio);
        const double count = std::min(std::ceil(std::log(range) / std::log(kZoomRatio)) + 1, kMostZooms);
        std::vector<Field> fields;
        for (int zoom = 0; zoom < count; ++zoom) {
            const double half = smallest * std::pow(range, zoom / (count - 1)) * (zoom % 2 == 0 ? 1 : -1);
            fields.push_back({middleOf(markerBounds_), inVoxels({half, half, half}), kSearchSide});
        }
        std::vector<Look> looks;
        double peak = 0;
        // Two at a time, whatever the number of threads.
        for (std::size_t first = 0; first < fields.size(); first += 2) {
            for (Look& look :
                 lookThrough(std::span(fields).subspan(first, std::min<std::size_t>(2, fields.size() - first)))) {
                if (peak >= kPassableRating && look.rating < peak - kClearFall) {
                    return looks;
                }
                peak = std::max(peak, look.rating);
                look.rating -= kZoomPenalty * std::log(std::abs(look.belief.field.half[0] / fields.front().half[0]));
                looks.push_back(std::move(look));
            }
        }
        return looks;
    }

    /// The field for what the best-rated of these looks agree on.
    [[nodiscard]] Field fittedTo(std::span<const Look> looks, double tolerance) const {
        const Look& best = *std::ranges::max_element(looks, {}, &Look::rating);
        Field wide = fittedTo(reachOf(best.belief).bounds);
        wide.half = wide.half * kRoomAround;
        wide.side = kSearchSide;
        return fittedTo(reachOf(combined(looks, wide, tolerance)).bounds);
    }

    [[nodiscard]] Belief lookClosely(Field fitted) const {
        std::vector<Look> looks = lookThrough(varied(fitted, kFirstVariations));
        fitted = fittedTo(looks, kCloseTolerance);
        std::ranges::move(lookThrough(varied(fitted, kSecondVariations)), std::back_inserter(looks));
        return combined(looks, fitted, kCloseTolerance);
    }

    [[nodiscard]] Field findField() const { return fittedTo(zoomOut(), kSearchTolerance); }

    /// One quick look, with room around the object.
    [[nodiscard]] Look glanceAround(const Field& fitted) const {
        return lookThrough(std::array{Field{fitted.centre, fitted.half * kRoomAround, kSearchSide}}).front();
    }

    [[nodiscard]] Reach reachOf(const Belief& belief) const {
        const Box onScan = belief.field.cellsCoveredBy(question_.region);
        CellMask reached = belief.field.coveredBy(question_.hints.inside);
        std::vector<Index3> cells;
        onScan.forEach([&](const Index3& cell) {
            if (reached[cell] != 0) {
                cells.push_back(cell);
            }
        });
        Box bounds;
        for (std::size_t i = 0; i < cells.size(); ++i) {
            bounds.include(cells[i]);
            for (std::size_t side = 0; side < 6; ++side) {
                const Index3 next = cells[i] + stepOfSide(side);
                if (onScan.contains(next) && reached[next] == 0 && belief.logits[next] > 0) {
                    reached[next] = 1;
                    cells.push_back(next);
                }
            }
        }
        return {std::move(reached),
                boundsOf(std::array{belief.field.voxelsIn(bounds).intersection(question_.region), markerBounds_}),
                static_cast<double>(cells.size()) * belief.field.voxelsPerCell()};
    }

private:
    [[nodiscard]] Vec3 millimetresOf(const Box& box) const {
        return scaled(centreOf(box.upper - box.lower), grid_.spacing);
    }

    /// The thickness of a single slice says nothing about what is in it.
    [[nodiscard]] double longestSide(const Box& box) const {
        double longest = grid_.finestSpacing();
        for (std::size_t axis = 0; axis < 3; ++axis) {
            longest = std::max(longest, box.extent()[axis] > 1 ? millimetresOf(box)[axis] : 0);
        }
        return longest;
    }

    [[nodiscard]] Vec3 inVoxels(const Vec3& millimetres) const {
        return {millimetres[0] / grid_.spacing[0], millimetres[1] / grid_.spacing[1],
                millimetres[2] / grid_.spacing[2]};
    }

    [[nodiscard]] Field fittedTo(const Box& object) const {
        const double least = std::max(kFlattestFit * longestSide(object), 6 * grid_.finestSpacing());
        Vec3 sides = millimetresOf(object);
        for (double& side : sides.values) {
            side = std::max(side, least);
        }
        return {middleOf(object), inVoxels(sides * (kFitMargin / 2)), kBeliefSide};
    }

    [[nodiscard]] static std::vector<Field> varied(const Field& fitted, std::span<const Variation> variations) {
        std::vector<Field> fields;
        for (const auto& [scale, mirror] : variations) {
            fields.push_back({fitted.centre, scaled(fitted.half, mirror) * scale, kCloseSide});
        }
        return fields;
    }

    [[nodiscard]] View viewThrough(const Field& field) const {
        View view{{},
                  field.coveredBy(question_.hints.inside),
                  field.coveredBy(question_.hints.outside),
                  field.coveredBy({&question_.region, 1}),
                  Cube<float>(field.side)};
        for (const Volume& image : question_.images) {
            view.images.push_back(field.sample(image, question_.region));
        }
        return view;
    }

    /// Each on one thread, so that the number of threads cannot matter.
    [[nodiscard]] std::vector<Look> lookThrough(std::span<const Field> fields) const {
        std::vector<Look> looks(fields.size(), {{{}, Cube<float>(0)}});
        parallelFor(fields.size(), [&](std::size_t i) {
            looks[i] = context_.looks.recall({fields[i], question_.hints.seenThrough(fields[i])}, [&] {
                context_.progress.throwIfCancelled();
                const Tensor features = featuresOf(viewThrough(fields[i]), context_.meter);
                Answer answer = context_.network(features, context_.meter, context_.progress);
                return Look{{fields[i], std::move(answer.logits)}, answer.rating};
            });
        });
        return looks;
    }

    const Question& question_;
    const SearchContext& context_;
    const Grid& grid_;
    Box markerBounds_;
};

/// A few dabs that a user who wanted a larger object would put around this one, or who wanted a smaller one in it: a
/// little way from the border, where the network is least opposed to them, and apart from each other.
std::vector<Box> dabsAgainst(const Belief& belief, const Reach& reach, const Question& question, bool larger) {
    const Field& field = belief.field;
    CellMask side = reach.cells;
    if (!larger) {
        std::ranges::transform(side, side.begin(), std::logical_not());
    }
    const Cube<float> fromBorder = squaredDistancesTo(side);
    const Cube<float> fromContrary =
        squaredDistancesTo(field.coveredBy(larger ? question.hints.outside : question.hints.inside));
    const double radius = std::cbrt(reach.voxels / field.voxelsPerCell() * 3 / (4 * std::numbers::pi));
    const double gap = std::max(2.0, (larger ? 0.7 : 0.4) * radius);

    std::vector<Index3> places;
    field.cellsCoveredBy(question.region).forEach([&](const Index3& cell) {
        if (std::abs(std::sqrt(fromBorder[cell]) - gap) < 0.6 && fromContrary[cell] > gap * gap) {
            places.push_back(cell);
        }
    });
    std::ranges::stable_sort(places, {},
                             [&](const Index3& cell) { return belief.logits[cell] * (larger ? -1.F : 1.F); });
    std::vector<Box> dabs;
    while (!places.empty() && dabs.size() < kDabsPerAttempt) {
        const Index3 cell = places.front();
        dabs.push_back(field.voxelsIn({cell, cell + Index3{1, 1, 1}}).intersection(question.region));
        std::erase_if(places, [&](const Index3& other) { return length(centreOf(other - cell)) <= 1.5 * radius; });
    }
    std::erase_if(dabs, std::mem_fn(&Box::empty));
    return dabs;
}

} // namespace

Belief propose(const Question& question, const SearchContext& context) {
    const Search search(question, context);
    return search.lookClosely(search.findField());
}

std::optional<Hints> hintsForNextCandidate(Question question, Resize resize, const SearchContext& context) {
    const bool larger = resize == Resize::Larger;
    double firstVoxels = 0;
    std::optional<Hints> best;
    double bestRating = kPassableRating;
    for (int attempt = 0; attempt <= kMostAttempts && bestRating < kConvincingRating; ++attempt) {
        const Search search(question, context);
        const Look glance = search.glanceAround(search.findField());
        const Reach reach = search.reachOf(glance.belief);
        firstVoxels = attempt == 0 ? reach.voxels : firstVoxels;
        const double change = larger ? reach.voxels / firstVoxels : firstVoxels / reach.voxels;
        if (change > kCandidateRatio && glance.rating > bestRating) {
            best = question.hints;
            bestRating = glance.rating;
        }
        const std::vector<Box> dabs = dabsAgainst(glance.belief, reach, question, larger);
        if (dabs.empty()) {
            break;
        }
        std::ranges::copy(dabs, std::back_inserter(larger ? question.hints.inside : question.hints.outside));
    }
    return best;
}

} // namespace tarn::adaptive
