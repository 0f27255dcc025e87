#include "core/adaptive/correction.hpp"

#include "core/adaptive/border.hpp"
#include "core/adaptive/features.hpp"
#include "core/adaptive/proposal.hpp"
#include "core/volume/pieces.hpp"

#include <numbers>

namespace tarn::adaptive {
namespace {

/// In radii of a ball of the object's volume: half of the closest field, and the most that one complaint spans.
constexpr double kClosestHalf = 0.9;
constexpr double kComplaintSpan = 0.6;
/// Each of two looks is this much wider than the one before. While the piece reaches their faces, they zoom out.
constexpr double kWider = 1.5;
constexpr int kMostLooks = 4;
constexpr double kTrustTolerance = 0.3;
/// A cell takes part in a piece only if this much of it would change. The network draws every border a little
/// differently, and along that film a piece would run round the whole object.
constexpr double kLeastChange = 0.8;
/// Around its cells a piece is settled voxel by voxel, as far as this many cells.
constexpr double kRim = 2.3;

double radiusOf(const Question& question) {
    const Grid& grid = question.images.front().grid();
    const double volume = static_cast<double>(question.label->labelledVoxels()) * grid.voxelMillilitres() * 1000;
    return std::max(std::cbrt(volume * 3 / (4 * std::numbers::pi)), 6 * grid.finestSpacing());
}

Field fieldFor(const Question& question, const Complaint& complaint, int look) {
    const Grid& grid = question.images.front().grid();
    const double half = std::max(kClosestHalf * radiusOf(question), 0.7 * longestSideOf(complaint.bounds, grid)) *
                        std::pow(kWider, look) * (look % 2 == 0 ? 1 : -1);
    return {middleOf(complaint.bounds), inVoxels({half, half, half}, grid), kCloseSide};
}

/// Positive where the voxels should change: outside the label if it is to gain, and inside if it is to lose.
Belief beliefInChange(std::span<const Look> looks, bool adds) {
    Field field = looks.back().belief.field;
    std::ranges::transform(field.half.values, field.half.values.begin(), [](double half) { return std::abs(half); });
    field.side = kBeliefSide;
    Belief belief = combined(looks, field, kTrustTolerance);
    if (!adds) {
        std::ranges::transform(belief.logits, belief.logits.begin(), std::negate());
    }
    return belief;
}

struct Change {
    CellMask cells;
    Box bounds;
};

Change changeAt(const Belief& belief, const Question& question, bool adds, const LabelMap& markers) {
    const Field& field = belief.field;
    const Cube<float> shares = field.sample(*question.label, question.region);
    Change change{field.coveredBy(rowsOf(markers)), {}};
    const Box open = field.cellsCoveredBy(question.region).intersection(belief.logits.cells().grown(-1));
    change.bounds = flood(change.cells, open, [&](const Index3& cell) {
                        return belief.logits[cell] > 0 && (adds ? 1 - shares[cell] : shares[cell]) > kLeastChange;
                    }).bounds;
    return change;
}

/// The small, unmarked pieces of the label that are left in the field once `piece` has gone.
LabelMap crumbsOf(const LabelMap& piece, const Question& question, const Belief& removal) {
    const Extent& extent = piece.extent();
    const Box seen = removal.field.voxelsIn(removal.logits.cells().grown(-1));
    const LabelMap rest = numberedPieces(question.label->painted(piece, 0));
    const auto sizes = rest.voxelCounts();
    const std::size_t largest = piece.labelledVoxels() / 10;
    std::map<Label, bool> isCrumb;
    for (const auto& [number, bounds] : rest.bounds()) {
        isCrumb[number] = sizes.at(number) <= largest && bounds.intersection(seen) == bounds;
    }
    for (const Box& row : question.hints.inside) {
        isCrumb[rest.at(extent.clamp(row.lower))] = false;
    }
    return rest.relabelled([&](Label number) { return isCrumb[number] ? 1 : 0; });
}

LabelMap repairedPiece(const Question& question, const Complaint& complaint, const LabelMap& markers,
                       const SearchContext& context) {
    const LabelMap& label = *question.label;
    const auto pieceOf = [&](const LabelMap& found) {
        return markedPieces((complaint.adds ? found.painted(label, 0) : found.within(label)).painted(markers, 1),
                            markers);
    };
    std::vector<Look> looks;
    while (true) {
        const auto next = static_cast<int>(looks.size());
        const std::array fields{fieldFor(question, complaint, next), fieldFor(question, complaint, next + 1)};
        std::ranges::move(lookThrough(fields, question, context), std::back_inserter(looks));
        Belief belief = beliefInChange(looks, complaint.adds);
        const Change change = changeAt(belief, question, complaint.adds, markers);
        const Box inner = belief.logits.cells().grown(-kBeliefSide / 12);
        if (change.bounds.intersection(inner) != change.bounds && looks.size() < kMostLooks) {
            continue;
        }

        std::ranges::transform(belief.logits, squaredDistancesTo(change.cells), belief.logits.begin(),
                               [](float logit, float square) { return square <= kRim * kRim ? logit : -kSurestLogit; });
        const auto& [inside, outside] = question.hints;
        const Question settled{question.images, question.region,
                               complaint.adds ? question.hints : Hints{outside, inside}};
        const LabelMap piece = pieceOf(settleBorder(settled, belief, context.meter, context.progress));
        return complaint.adds ? piece : pieceOf(piece.under(crumbsOf(piece, question, belief)));
    }
}

} // namespace

std::vector<Complaint> complaintsOf(const Question& question, const LabelMap& markers, bool adds) {
    const Grid& grid = question.images.front().grid();
    const double span = kComplaintSpan * radiusOf(question);
    std::vector<Complaint> complaints;
    for (const auto& [number, bounds] : numberedPieces(markers).bounds()) {
        const auto joined = [dab = bounds](const Complaint& complaint) {
            return boundsOf(std::array{complaint.bounds, dab});
        };
        const auto near = std::ranges::find_if(complaints, [&](const Complaint& complaint) {
            return longestSideOf(joined(complaint), grid) <= std::max(span, longestSideOf(complaint.bounds, grid));
        });
        if (near != complaints.end()) {
            near->bounds = joined(*near);
        } else {
            complaints.push_back({bounds, adds});
        }
    }
    return complaints;
}

std::array<Field, 2> fieldsFor(const Question& question, const Complaint& complaint) {
    return {fieldFor(question, complaint, 0), fieldFor(question, complaint, kMostLooks - 1)};
}

LabelMap pieceToChange(const Question& question, const Complaint& complaint, const LabelMap& markers,
                       const SearchContext& context) {
    const auto standsAlone = [&](const LabelMap& piece) {
        return markedPieces(question.label->painted(question.label->under(piece), 1), markers) == piece;
    };
    LabelMap piece = repairedPiece(question, complaint, markers, context);
    if (complaint.adds && standsAlone(piece)) { // Such as a second lesion, whose size the label says nothing about.
        const Question apart{question.images, question.region, {rowsOf(markers), question.hints.outside}};
        const LabelMap found = settleBorder(apart, propose(apart, context), context.meter, context.progress);
        if (LabelMap whole = markedPieces(found.painted(*question.label, 0).painted(markers, 1), markers);
            standsAlone(whole)) {
            return whole;
        }
    }
    return piece;
}

} // namespace tarn::adaptive
