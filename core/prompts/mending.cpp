#include "core/prompts/mending.hpp"

#include "core/adaptive/change.hpp"
#include "core/adaptive/cube_passes.hpp"
#include "core/prompts/finding.hpp"
#include "core/volume/parallel.hpp"
#include "core/volume/pieces.hpp"

namespace tarn::adaptive {
namespace {

constexpr ChangeLimits kPromptLimits{.leastShare = 0.5, .mostDepth = 4};
/// The field around the mask and the prompt is this much wider than they are. A gain needs the room to grow into.
constexpr double kMarginForLoss = 1.25;
constexpr double kMarginForGain = 1.5;
/// If a gain reaches the faces of that field, it is looked at again with these margins.
constexpr std::array kWiderMargins{2.3, 3.6};
/// Half of the close field, which shows the border at the prompt in more detail, in radii of the object.
constexpr double kCloseHalf = 0.9;
/// A rating that is lower by this much gives an answer 1/e of the weight.
constexpr double kMendingTolerance = 0.1;
/// The fresh answer is asked for only if the complaint lies this share of the object's radius from its border. It
/// counts only if nine tenths of its change lie no more than this many times as far from there.
constexpr double kLeastFreshDepth = 0.25;
constexpr double kMostFreshReach = 1.6;
/// The fresh answer is slow both to add and to take.
constexpr double kBoldnessOfGain = 0.5;
constexpr double kBoldnessOfLoss = 1.5;

/// How far voxels lie from the mask's border, on the complaint's side of it, in millimetres.
class Depths {
public:
    /// `bounds` holds all the voxels that will be asked about.
    Depths(const Question& question, const Box& bounds)
        : field_(fieldAround(bounds, 1.15, kCloseSide, question.grid())), squares_(0) {
        const Vec3 cellSize = scaled(field_.half, question.grid().spacing) * (2.0 / kCloseSide);
        unit_ = std::ranges::max(cellSize.values);
        CellMask beyondBorder(kCloseSide);
        std::ranges::transform(field_.sample(*question.label, question.region), beyondBorder.begin(),
                               [&](float share) { return (share >= 0.5F) == question.complaint->adds; });
        squares_ = squaredDistancesTo(beyondBorder, cellSize * (1 / unit_));
    }

    /// This share of the cells that the voxels reach into lie no deeper.
    [[nodiscard]] double quantile(const LabelMap& voxels, double share) const {
        const CellMask covered = field_.coveredBy(rowsOf(voxels));
        std::vector<float> squares;
        for (std::size_t i = 0; i < covered.size(); ++i) {
            if (covered[i] != 0) {
                squares.push_back(squares_[i]);
            }
        }
        const auto nth = squares.begin() + static_cast<std::ptrdiff_t>(share * static_cast<double>(squares.size() - 1));
        std::ranges::nth_element(squares, nth);
        // The border lies between two cells.
        return std::max(std::sqrt(*nth) - 0.5, 0.0) * unit_;
    }

private:
    Field field_;
    double unit_ = 0;
    Cube<float> squares_;
};

Field fieldAroundMask(const Question& question, double margin) {
    const Box all = boundsOf(std::array{Mask::of(*question.label).bounds(), question.complaint->bounds});
    return fieldAround(all, margin, kCloseSide, question.grid());
}

/// It is mirrored, so that errors which depend on the grid differ from those of the other field.
Field fieldAtPrompt(const Question& question) {
    const Box& bounds = question.complaint->bounds;
    const double half = -std::max(kCloseHalf * radiusOf(question), 0.7 * longestSideOf(bounds, question.grid()));
    return {middleOf(bounds), inVoxels({half, half, half}, question.grid()), kCloseSide};
}

} // namespace

Mask pieceToMend(const Question& question, const SearchContext& context) {
    const bool adds = question.complaint->adds;
    const Field around = fieldAroundMask(question, adds ? kMarginForGain : kMarginForLoss);
    std::vector<Look> looks;
    // What may change does not depend on the looks, and is worked out beside them.
    const auto changeWithin = [&](const Field& field, std::span<const Field> furtherLooks) {
        CellMask changeable(0);
        parallelFor(2, [&](std::size_t i) {
            if (i == 0) {
                std::ranges::move(lookThrough(furtherLooks, question, context), std::back_inserter(looks));
            } else {
                changeable = changeableCells(field.unmirrored(kBeliefSide), question, kPromptLimits);
            }
        });
        Belief belief = combined(looks, field.unmirrored(kBeliefSide), kMendingTolerance, kNoBoldness);
        return changeIn(std::move(belief), changeable, question);
    };
    Change change = changeWithin(around, std::array{around, fieldAtPrompt(question)});
    if (adds && change.nearsFaces()) {
        const std::array wider{fieldAroundMask(question, kWiderMargins[0]),
                               fieldAroundMask(question, kWiderMargins[1])};
        change = changeWithin(wider[0], wider);
        if (change.nearsFaces()) {
            change = changeWithin(wider[1], {});
        }
    }
    return Mask::of(settledPiece(std::move(change), question, context));
}

Mask pieceFoundAfresh(const Question& question, const SearchContext& context) {
    const Complaint& complaint = *question.complaint;
    const Mask mask = Mask::of(*question.label);
    Mask none(mask.extent());
    const Box known = boundsOf(std::array{mask.bounds(), complaint.bounds});
    const double depth = Depths(question, known).quantile(complaint.markers, 1);
    const bool isPointedAt = !question.hints.inside.empty() || !question.hints.drawings.empty();
    if (!isPointedAt || depth < kLeastFreshDepth * radiusOf(question)) {
        return none;
    }
    SearchContext cautious = context;
    cautious.boldness = complaint.adds ? kBoldnessOfGain : kBoldnessOfLoss;
    const Mask fresh = foundObject({question.images, question.region, question.hints}, cautious);
    const Mask piece =
        (complaint.adds ? fresh.minus(mask) : mask.minus(fresh)).piecesMeeting(Mask::of(complaint.markers));
    if (piece.empty()) {
        return none;
    }
    const double reach = Depths(question, boundsOf(std::array{known, piece.bounds()})).quantile(piece.labels(), 0.9);
    return reach <= kMostFreshReach * depth ? piece : none;
}

Mask pieceBelievedIn(Belief belief, const Question& question, const SearchContext& context) {
    const CellMask changeable = changeableCells(belief.field, question, kPromptLimits);
    return Mask::of(settledPiece(changeIn(std::move(belief), changeable, question), question, context));
}

} // namespace tarn::adaptive
