#include "core/adaptive/adaptive_segmentation.hpp"

#include "core/adaptive/border.hpp"
#include "core/adaptive/marked_pieces.hpp"
#include "core/adaptive/proposal.hpp"
#include "core/ift/seeds.hpp"
#include "core/volume/text.hpp"

namespace tarn {

struct AdaptiveCache::Contents {
    std::vector<Volume> images;
    Box region;
    adaptive::LookMemo looks;
    adaptive::Memo<std::pair<adaptive::Belief, adaptive::Hints>, LabelMap> borders;
};

AdaptiveCache::Contents& AdaptiveCache::contentsFor(std::span<const Volume> images, const Box& region) {
    const auto same = [](const Volume& a, const Volume& b) {
        return a.bytes().data() == b.bytes().data() && a.grid().spacing == b.grid().spacing;
    };
    if (!contents_ || contents_->region != region || !std::ranges::equal(contents_->images, images, same)) {
        contents_ = std::make_shared<Contents>();
        contents_->images.assign(images.begin(), images.end());
        contents_->region = region;
    }
    return *contents_;
}

namespace adaptive {
namespace {

/// The image first.
std::vector<Volume> checkedImages(const Volume& image, const LabelMap& markers, const AdaptiveOptions& options) {
    std::vector<Volume> images{image};
    images.insert(images.end(), options.furtherImages.begin(), options.furtherImages.end());
    const auto fits = [&](const Volume& each) { return each.frameCount() == 1 && each.extent() == markers.extent(); };
    if (!std::ranges::all_of(images, fits) || (options.mask && options.mask->extent() != markers.extent())) {
        throw Error("the images, the markers and the mask must be single volumes of the same size");
    }
    return images;
}

Box checkedRegion(const Extent& extent, const AdaptiveOptions& options) {
    const Box region = Box::of(extent).intersection(options.box.value_or(Box::of(extent)));
    if (region.empty()) {
        throw Error("the box lies outside the image");
    }
    return region;
}

LabelMap usableMarkers(const LabelMap& markers, const Box& region, const AdaptiveOptions& options) {
    if (markers.empty()) {
        throw MarkerError("there are no markers: every voxel is 0");
    }
    LabelMap usable = options.box ? markers.within(LabelMap::fromBox(markers.extent(), region, 1)) : markers;
    if (usable.empty()) {
        throw MarkerError("every marker lies outside the box");
    }
    usable = options.mask ? usable.within(*options.mask) : usable;
    if (usable.empty()) {
        throw MarkerError("every marker lies outside the mask");
    }
    return usable;
}

std::vector<Box> rowsOf(const LabelMap& markers) {
    std::vector<Box> rows;
    markers.forEachRowRun(0, markers.extent().voxelCount(), [&](const Index3& first, int length, Label) {
        rows.push_back({first, first + Index3{length, 1, 1}});
    });
    return rows;
}

/// Adds to the question the hints for up to `step` candidates, and returns how many there were, with the same sign.
int stepThroughCandidates(Question& question, int step, const SearchContext& context) {
    int taken = 0;
    for (; taken != step; taken += step > 0 ? 1 : -1) {
        auto next = hintsForNextCandidate(question, step > 0 ? Resize::Larger : Resize::Smaller, context);
        if (!next) {
            break;
        }
        question.hints = std::move(*next);
    }
    return taken;
}

LabelMap withBoxes(LabelMap labels, std::span<const Box> boxes, Label label) {
    for (const Box& box : boxes) {
        labels = labels.painted(LabelMap::fromBox(labels.extent(), box, 1), label);
    }
    return labels;
}

/// The objects so far. Where two claim a voxel, it goes to the one that the network believes in more.
class Claims {
public:
    Claims(const Extent& extent, MemoryMeter& meter) : labels_(extent), meter_(meter) {}

    void add(Label label, const LabelMap& object, Belief belief) {
        const Extent& extent = labels_.extent();
        std::vector<LabelMap::Run> lost;
        labels_.within(object).forEachRun([&](const LabelMap::Run& run) {
            const Belief& rival = beliefs_.at(run.label);
            for (std::size_t voxel = run.begin; voxel < run.end; ++voxel) {
                if (rival.at(extent.index(voxel)) >= belief.at(extent.index(voxel))) {
                    lost.push_back({voxel, voxel + 1, run.label});
                }
            }
        });
        labels_ = labels_.painted(object, label).under(LabelMap::fromRuns(extent, lost));
        charges_.emplace_back(&meter_, belief.logits.bytes());
        beliefs_.emplace(label, std::move(belief));
    }

    [[nodiscard]] const LabelMap& labels() const { return labels_; }

private:
    LabelMap labels_;
    std::map<Label, Belief> beliefs_;
    MemoryMeter& meter_;
    std::vector<MemoryMeter::Charge> charges_;
};

} // namespace
} // namespace adaptive

AdaptiveSegmentation segmentAdaptively(const Volume& image, const LabelMap& markers, const AdaptiveOptions& options,
                                       Progress& progress, AdaptiveCache* cache) {
    using namespace adaptive;
    const Stopwatch clock;
    progress.begin("Find objects");
    const std::vector<Volume> images = checkedImages(image, markers, options);
    const Box region = checkedRegion(image.extent(), options);
    const LabelMap usable = usableMarkers(markers, region, options);
    const LabelMap objectMarkers = options.background ? usable.without(*options.background) : usable;

    AdaptiveSegmentation result;
    result.impliedMarkers = LabelMap(image.extent());
    if (const std::size_t dropped = markers.labelledVoxels() - usable.labelledVoxels(); dropped > 0) {
        result.warnings.push_back("Marker voxels outside the box or the mask were ignored: " + countText(dropped) +
                                  ".");
    }
    if (objectMarkers.empty()) {
        result.warnings.emplace_back("All markers have the background label, so there is no object to find.");
    }

    const auto objects = objectMarkers.voxelCounts();
    AdaptiveCache unkept;
    AdaptiveCache::Contents& memos = (cache != nullptr ? *cache : unkept).contentsFor(images, region);
    // An object takes a dozen looks, and more for each step.
    memos.looks.setCapacity(cache != nullptr ? 24 * (objects.size() + options.candidateSteps.size()) : 24);
    memos.borders.setCapacity(cache != nullptr ? objects.size() + 1 : 0);
    MemoryMeter meter;
    const SearchContext context{Network::builtIn(), memos.looks, meter, progress};

    Claims claims(image.extent(), meter);
    for (const auto& [label, count] : objects) {
        progress.report(result.candidateSteps.size(), objects.size());
        const LabelMap own = usable.only(label);
        const Question asked{images, region, {rowsOf(own), rowsOf(usable.without(label))}};
        Question stepped = asked;
        const int step = options.candidateSteps.contains(label) ? options.candidateSteps.at(label) : 0;
        result.candidateSteps[label] = stepThroughCandidates(stepped, step, context);
        const auto newInside = std::span(stepped.hints.inside).subspan(asked.hints.inside.size());
        const auto newOutside = std::span(stepped.hints.outside).subspan(asked.hints.outside.size());
        result.impliedMarkers =
            withBoxes(withBoxes(result.impliedMarkers, newInside, label), newOutside, options.background.value_or(0));

        Belief belief = propose(stepped, context);
        const LabelMap object = memos.borders.recall({belief, asked.hints.seenThrough(belief.field)}, [&] {
            // A stray piece must not take voxels from another object.
            return markedPieces(settleBorder(asked, belief, meter, progress).painted(own, 1), own);
        });
        claims.add(label, object, std::move(belief));
    }
    const LabelMap allowed = options.mask ? claims.labels().within(*options.mask) : claims.labels();
    const bool mayBeCut = objects.size() > 1 || options.mask;
    result.labels = mayBeCut ? markedPieces(allowed.under(objectMarkers), objectMarkers) : allowed;
    progress.end();

    result.seconds = clock.seconds();
    result.workingBytes = meter.peak();
    progress.showTotals(result.labels.labelledVoxels(), result.seconds, result.workingBytes);
    return result;
}

} // namespace tarn
