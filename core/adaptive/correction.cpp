#include "core/adaptive/correction.hpp"

#include "core/adaptive/change.hpp"
#include "core/volume/pieces.hpp"

namespace tarn::adaptive {
namespace {

/// In radii of a ball of the object's volume: half of the closest field, and the most that one complaint spans.
constexpr double kClosestHalf = 0.7;
constexpr double kComplaintSpan = 0.6;
/// Each of two looks is this much wider than the one before. While the piece reaches their faces, they zoom out.
constexpr double kWider = 1.5;
constexpr int kMostLooks = 4;
constexpr double kTrustTolerance = 0.3;
constexpr ChangeLimits kMarkerLimits{.leastShare = 0.8};
/// Beyond this many radii from a complaint, a cell has to be surer to change: by so many logits for each further
/// radius.
constexpr double kUnquestionedReach = 0.27;
constexpr double kDoubtOfGain = 3.5;
constexpr double kDoubtOfLoss = 1.5;

/// The network also answers clicks on masks that are much too small, and would grow a good label all round.
Belief keptNearComplaint(Belief belief, const Question& question) {
    const Box& bounds = question.complaint->bounds;
    const Vec3 radiiPerVoxel = question.grid().spacing * (1 / radiusOf(question));
    const double doubt = question.complaint->adds ? -kDoubtOfGain : kDoubtOfLoss;
    belief.logits.cells().forEach([&](const Index3& cell) {
        Vec3 gap;
        for (std::size_t axis = 0; axis < 3; ++axis) {
            const double voxel = belief.field.voxelAt(axis, cell[axis]);
            gap[axis] = voxel - std::clamp<double>(voxel, bounds.lower[axis], bounds.upper[axis] - 1);
        }
        const double beyond = std::max(length(scaled(gap, radiiPerVoxel)) - kUnquestionedReach, 0.0);
        belief.logits[cell] += static_cast<float>(doubt * beyond);
    });
    return belief;
}

Field fieldFor(const Question& question, int look) {
    const Grid& grid = question.grid();
    const Box& bounds = question.complaint->bounds;
    const double half = std::max(kClosestHalf * radiusOf(question), 0.7 * longestSideOf(bounds, grid)) *
                        std::pow(kWider, look) * (look % 2 == 0 ? 1 : -1);
    return {middleOf(bounds), inVoxels({half, half, half}, grid), kCloseSide};
}

} // namespace

std::vector<Complaint> complaintsOf(const Question& question, const LabelMap& markers, bool adds) {
    const Grid& grid = question.grid();
    const double span = kComplaintSpan * radiusOf(question);
    std::vector<Box> groups;
    for (const auto& [number, bounds] : numberedPieces(markers).bounds()) {
        const auto joined = [dab = bounds](const Box& group) { return boundsOf(std::array{group, dab}); };
        const auto near = std::ranges::find_if(groups, [&](const Box& group) {
            return longestSideOf(joined(group), grid) <= std::max(span, longestSideOf(group, grid));
        });
        if (near != groups.end()) {
            *near = joined(*near);
        } else {
            groups.push_back(bounds);
        }
    }
    std::vector<Complaint> complaints;
    complaints.reserve(groups.size());
    for (const Box& group : groups) {
        complaints.push_back({markers.within(LabelMap::fromBox(markers.extent(), group, 1)), group, adds});
    }
    return complaints;
}

std::array<Field, 2> fieldsFor(const Question& question) {
    return {fieldFor(question, 0), fieldFor(question, kMostLooks - 1)};
}

LabelMap pieceToChange(const Question& question, const SearchContext& context) {
    std::vector<Look> looks;
    while (true) {
        const auto next = static_cast<int>(looks.size());
        const std::array fields{fieldFor(question, next), fieldFor(question, next + 1)};
        std::ranges::move(lookThrough(fields, question, context), std::back_inserter(looks));
        Belief belief = combined(looks, fields.back().unmirrored(kBeliefSide), kTrustTolerance, kNoBoldness);
        const CellMask changeable = changeableCells(belief.field, question, kMarkerLimits);
        Change change = changeIn(keptNearComplaint(std::move(belief), question), changeable, question);
        if (!change.nearsFaces() || looks.size() >= kMostLooks) {
            return wholeIfApart(settledPiece(std::move(change), question, context), question, context);
        }
    }
}

} // namespace tarn::adaptive
