#include "core/adaptive/change.hpp"
#include "core/measure/float_range.hpp"
#include "core/prompts/candidates.hpp"
#include "core/prompts/finding.hpp"
#include "core/prompts/mending.hpp"
#include "core/prompts/prompting.hpp"
#include "core/prompts/questions.hpp"
#include "core/volume/error.hpp"
#include "core/volume/parallel.hpp"

namespace tarn::adaptive {
namespace {

/// An outline changes the slices that lie within this share of its own longest side.
constexpr double kOutlineReach = 0.5;

/// A first answer that is too small takes more clicks to mend than one that is too large.
constexpr double kPromptBoldness = 1.5;

/// Once a mask has been corrected twice, a fresh answer harms it more often than it helps.
constexpr std::size_t kMostPromptsBeforeFresh = 2;

/// Works out the new mask for each kind of prompt.
class Answering {
public:
    Answering(std::span<const Volume> images, const Mask& mask, std::span<const Prompt> earlier,
              const SearchContext& context)
        : images_(images), mask_(mask), standing_(standingPrompts(earlier, mask)), context_(context) {}

    Mask operator()(const StrokePrompt& stroke) const {
        const StrokePrompt contrary = contraryPart(stroke, mask_);
        if (contrary.voxels.empty()) {
            return mask_;
        }
        const Question asked = questionWith(stroke);
        if (mask_.empty()) {
            return foundObject(asked, context_);
        }
        const Question question = correcting(asked, mask_, contrary);
        std::vector pieces(2, Mask(extent()));
        parallelFor(standing_.size() <= kMostPromptsBeforeFresh ? 2 : 1, [&](std::size_t i) {
            pieces[i] = i == 0 ? pieceToMend(question, context_) : pieceFoundAfresh(question, context_);
        });
        const Mask piece = Mask::of(wholeIfApart(pieces[0].united(pieces[1]).labels(), question, context_));
        const Mask change = piece.minus(settledVoxels(stroke)).united(contrary.voxels).piecesMeeting(contrary.voxels);
        return stroke.inside ? mask_.united(change) : mask_.minus(change);
    }

    Mask operator()(const BoxPrompt& boxed) const {
        // What the object has elsewhere says nothing about what is in this box.
        std::vector<Prompt> prompts{boxed};
        std::ranges::copy_if(standing_, std::back_inserter(prompts), [](const Prompt& prompt) {
            const auto* const stroke = std::get_if<StrokePrompt>(&prompt);
            return stroke != nullptr && !stroke->inside;
        });
        const Mask found = foundObject(questionOf(images_, prompts), context_);
        return mask_.united(found.minus(settledVoxels(boxed)).piecesMeeting(voxelsOf(boxed, extent())));
    }

    Mask operator()(const OutlinePrompt& outline) const {
        const Question asked = questionWith(outline);
        if (mask_.empty()) {
            return foundObject(asked, context_);
        }
        const Mask slice = Mask::ofBox(extent(), outline.slice.of(extent()));
        const Mask open = Mask::ofBox(extent(), slabAround(outline)).minus(slice).minus(settledVoxels(outline));
        const auto changeFor = [&](const StrokePrompt& stroke) {
            const StrokePrompt contrary = contraryPart(stroke, mask_);
            if (contrary.voxels.empty()) {
                return contrary.voxels;
            }
            const Mask piece = pieceToMend(correcting(asked, mask_, contrary), context_);
            return piece.intersected(open).united(contrary.voxels).piecesMeeting(contrary.voxels);
        };
        return mask_.united(changeFor({outline.region, true})).minus(changeFor({slice.minus(outline.region), false}));
    }

    Mask operator()(Resize resize) const {
        if (mask_.empty()) {
            throw Error("the object is still empty, so it has no smaller or larger candidate");
        }
        const auto candidate = candidateBeside(mask_, resize, questionOf(images_, standing_), context_);
        if (!candidate) {
            return mask_;
        }
        const Mask settled = settledVoxels(resize);
        return resize == Resize::Larger ? mask_.united(candidate->minus(settled).piecesMeeting(mask_))
                                        : mask_.intersected(candidate->united(settled));
    }

private:
    [[nodiscard]] const Extent& extent() const { return mask_.extent(); }

    /// The earlier prompts that this one leaves standing, without what it says the opposite of.
    [[nodiscard]] std::vector<Prompt> standingBeside(const Prompt& prompt) const {
        Mask drawnOver = mask_;
        if (const auto* const stroke = std::get_if<StrokePrompt>(&prompt)) {
            drawnOver = stroke->inside ? mask_.united(stroke->voxels) : mask_.minus(stroke->voxels);
        } else if (const auto* const outline = std::get_if<OutlinePrompt>(&prompt)) {
            drawnOver = mask_.minus(Mask::ofBox(extent(), outline->slice.of(extent()))).united(outline->region);
        } else if (const auto* const boxed = std::get_if<BoxPrompt>(&prompt)) {
            std::vector<Prompt> standing = standing_;
            std::erase_if(standing, [&](const Prompt& other) {
                const auto* const drawn = std::get_if<OutlinePrompt>(&other);
                return drawn != nullptr && drawn->slice.of(boxed->box) == boxed->box;
            });
            return standing;
        }
        return standingPrompts(standing_, drawnOver);
    }

    [[nodiscard]] Question questionWith(const Prompt& prompt) const {
        std::vector<Prompt> prompts = standingBeside(prompt);
        prompts.push_back(prompt);
        return questionOf(images_, prompts);
    }

    /// The voxels on which the user has had the last word before: those of strokes, and the slices of outlines.
    [[nodiscard]] Mask settledVoxels(const Prompt& prompt) const {
        Mask settled(extent());
        for (const Prompt& earlier : standingBeside(prompt)) {
            if (const auto* const stroke = std::get_if<StrokePrompt>(&earlier)) {
                settled = settled.united(stroke->voxels);
            } else if (const auto* const outline = std::get_if<OutlinePrompt>(&earlier)) {
                settled = settled.united(Mask::ofBox(extent(), outline->slice.of(extent())));
            }
        }
        return settled;
    }

    [[nodiscard]] Box slabAround(const OutlinePrompt& outline) const {
        const Grid& grid = images_.front().grid();
        const auto& [axis, index] = outline.slice;
        const double slices = kOutlineReach * longestSideOf(outline.region.bounds(), grid) / grid.spacing[axis];
        const auto reach = static_cast<int>(std::min<double>(std::ceil(slices), extent()[axis]));
        Box slab = Box::of(extent());
        slab.lower[axis] = index - reach;
        slab.upper[axis] = index + reach + 1;
        return slab;
    }

    std::span<const Volume> images_;
    const Mask& mask_;
    std::vector<Prompt> standing_;
    const SearchContext& context_;
};

} // namespace
} // namespace tarn::adaptive

namespace tarn {

Mask answerPrompt(std::span<const Volume> images, const Mask& mask, std::span<const Prompt> earlier,
                  const Prompt& prompt, const OperatorContext& context) {
    using namespace adaptive;
    // Stepping through candidates asks for many of the same looks again.
    constexpr std::size_t kLooksKept = 48;
    const auto fits = [&](const Volume& image) { return image.frameCount() == 1 && image.extent() == mask.extent(); };
    if (images.empty() || !std::ranges::all_of(images, fits)) {
        throw Error("the images and the mask must be single volumes of the same size");
    }
    requireUsable(prompt, mask.extent());
    context.progress.throwIfCancelled();
    LookMemo looks;
    looks.setCapacity(std::holds_alternative<Resize>(prompt) ? kLooksKept : 0);
    const SearchContext search{Network::builtIn(), looks, context.meter, context.progress, kPromptBoldness};
    std::vector<Volume> usable;
    std::ranges::transform(images, std::back_inserter(usable), withinFloatRange);
    return std::visit(Answering(usable, mask, earlier, search), prompt);
}

} // namespace tarn
