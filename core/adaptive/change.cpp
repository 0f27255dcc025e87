#include "core/adaptive/change.hpp"

#include "core/adaptive/border.hpp"
#include "core/adaptive/cube_passes.hpp"
#include "core/adaptive/proposal.hpp"
#include "core/objects/mask.hpp"
#include "core/volume/pieces.hpp"

#include <numbers>

namespace tarn::adaptive {
namespace {

/// Around its cells a piece is settled voxel by voxel, as far as this many cells.
constexpr double kRim = 2.3;

/// Takes the cells out of `shares` that lie too far from the border. `shares` has how much of each cell could change.
void limitDepth(Cube<float>& shares, const CellMask& complaint, const Vec3& cellSize, double mostDepth) {
    CellMask beyondBorder(shares.side());
    std::ranges::transform(shares, beyondBorder.begin(), [](float share) { return share < 0.5F; });
    const Cube<float> squares = squaredDistancesTo(beyondBorder, cellSize * (1 / std::ranges::max(cellSize.values)));
    float deepest = 1;
    for (std::size_t i = 0; i < squares.size(); ++i) {
        deepest = std::max(deepest, complaint[i] != 0 ? squares[i] : 0);
    }
    std::ranges::transform(shares, squares, shares.begin(), [&](float share, float square) {
        return square <= mostDepth * mostDepth * deepest ? share : 0;
    });
}

/// The small, unmarked pieces of the label that are left near `piece`, and in the field, once that has gone.
LabelMap crumbsOf(const LabelMap& piece, const Question& question, const Belief& removal) {
    const Extent& extent = piece.extent();
    const Box gone = Mask::of(piece).bounds();
    const Box seen = removal.field.voxelsIn(removal.logits.cells().grown(-1))
                         .intersection(gone.grown(std::ranges::max(gone.upper - gone.lower) / 2));
    const LabelMap near = question.label->within(LabelMap::fromBox(extent, seen.grown(1), 1));
    const LabelMap rest = numberedPieces(near.painted(piece, 0));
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

/// The part of `found` that would change and is joined to the complaint.
LabelMap pieceOf(const LabelMap& found, const Question& question) {
    const auto& [markers, bounds, adds] = *question.complaint;
    const LabelMap changed = adds ? found.painted(*question.label, 0) : found.within(*question.label);
    return markedPieces(changed.painted(markers, 1), markers);
}

} // namespace

double radiusOf(const Question& question) {
    const Grid& grid = question.grid();
    const double volume = static_cast<double>(question.label->labelledVoxels()) * grid.voxelMillilitres() * 1000;
    return std::max(std::cbrt(volume * 3 / (4 * std::numbers::pi)), 6 * grid.finestSpacing());
}

bool Change::nearsFaces() const {
    return bounds.intersection(cells.cells().grown(-cells.side() / 12)) != bounds;
}

CellMask changeableCells(const Field& field, const Question& question, const ChangeLimits& limits) {
    Cube<float> shares = field.sample(*question.label, question.region);
    if (question.complaint->adds) {
        std::ranges::transform(shares, shares.begin(), [](float share) { return 1 - share; });
    }
    if (limits.mostDepth) {
        limitDepth(shares, field.coveredBy(rowsOf(question.complaint->markers)),
                   scaled(field.half, question.grid().spacing), *limits.mostDepth);
    }
    CellMask changeable(field.side);
    std::ranges::transform(shares, changeable.begin(), [&](float share) { return share > limits.leastShare; });
    return changeable;
}

Change changeIn(Belief belief, const CellMask& changeable, const Question& question) {
    if (!question.complaint->adds) {
        std::ranges::transform(belief.logits, belief.logits.begin(), std::negate());
    }
    CellMask cells = belief.field.coveredBy(rowsOf(question.complaint->markers));
    const Box open = belief.field.cellsCoveredBy(question.region).intersection(cells.cells().grown(-1));
    const Flooded flooded =
        flood(cells, open, [&](const Index3& cell) { return belief.logits[cell] > 0 && changeable[cell] != 0; });
    return {std::move(belief), std::move(cells), flooded.bounds};
}

LabelMap settledPiece(Change change, const Question& question, const SearchContext& context) {
    Belief& belief = change.belief;
    std::ranges::transform(belief.logits, squaredDistancesTo(change.cells, {1, 1, 1}, static_cast<int>(kRim)),
                           belief.logits.begin(),
                           [](float logit, float square) { return square <= kRim * kRim ? logit : -kSurestLogit; });
    const bool adds = question.complaint->adds;
    const Hints& hints = question.hints;
    const Question settled{question.images, question.region, adds ? hints : Hints{hints.outside, hints.inside}};
    const LabelMap piece = pieceOf(settleBorder(settled, belief, context.meter, context.progress), question);
    return adds ? piece : pieceOf(piece.under(crumbsOf(piece, question, belief)), question);
}

LabelMap wholeIfApart(const LabelMap& piece, const Question& question, const SearchContext& context) {
    const LabelMap& markers = question.complaint->markers;
    const auto standsAlone = [&](const LabelMap& gain) {
        // Only the label's voxels right beside the gain can join it.
        const Box near = Mask::of(gain).bounds().grown(1);
        const LabelMap beside = question.label->within(LabelMap::fromBox(gain.extent(), near, 1));
        return markedPieces(gain.painted(beside, 1), markers) == gain;
    };
    if (!question.complaint->adds || !standsAlone(piece)) {
        return piece;
    }
    const Question apart{question.images, question.region, {rowsOf(markers), question.hints.outside}};
    const LabelMap found = settleBorder(apart, propose(apart, context), context.meter, context.progress);
    const LabelMap whole = pieceOf(found, question);
    return standsAlone(whole) ? whole : piece;
}

} // namespace tarn::adaptive
