#include "core/objects/objects.hpp"

#include "core/volume/error.hpp"

namespace tarn {
namespace {

void requireSameExtent(const Extent& mask, const Extent& image) {
    if (mask != image) {
        throw Error("the mask has " + mask.text() + " voxels, and the image has " + image.text());
    }
}

template <class ByLabel>
void moveEntry(ByLabel& entries, Label from, Label to) {
    if (auto entry = entries.extract(from)) {
        entries.emplace(to, std::move(entry.mapped()));
    }
}

} // namespace

Objects::Objects(const Layers& layers) : Objects(layers.front().extent()) {
    change({}, [&](Masks& masks) {
        masks.exclusive = layers.front();
        for (const LabelMap& layer : std::span(layers).subspan(1)) {
            for (const auto& [object, count] : layer.within(masks.exclusive).voxelCounts()) {
                mayOverlap_.insert(object);
                masks.overlapping.emplace(object, layer.only(object));
            }
            masks.exclusive =
                masks.exclusive.under(layer.relabelled([&](Label label) { return mayOverlap(label) ? 0 : label; }));
        }
    });
}

Mask Objects::maskOf(Label object, Frame frame) const {
    return Mask::ofLabel(rivalsOf(object, frame), object);
}

std::map<Label, std::size_t> Objects::ownersOf(const Mask& region, Frame frame) const {
    return masksIn(frame).exclusive.within(region.labels()).voxelCounts();
}

Layers Objects::layers(Frame frame) const {
    Layers layers{masksIn(frame).exclusive};
    for (const auto& [object, shape] : masksIn(frame).overlapping) {
        layers.push_back(shape);
    }
    return layers;
}

const LabelMap& Objects::rivalsOf(Label object, Frame frame) const {
    const Masks& masks = masksIn(frame);
    if (!mayOverlap(object)) {
        return masks.exclusive;
    }
    return masks.overlapping.contains(object) ? masks.overlapping.at(object) : blank_.exclusive;
}

std::vector<Frame> Objects::frames() const {
    std::vector<Frame> frames;
    frames.reserve(frames_.size());
    for (const auto& [frame, masks] : frames_) {
        frames.push_back(frame);
    }
    return frames;
}

MaskChange Objects::commit(Label object, const MaskEdit& edit, const Allowance& allowance, Frame frame) {
    requireEditable(object);
    requireSameExtent(edit.add.extent(), extent());
    requireSameExtent(edit.remove.extent(), extent());
    const LabelMap rivals = rivalsOf(object, frame);
    const Mask wanted = edit.add.minus(Mask::ofLabel(rivals.within(edit.add.labels()), object));
    const Mask gained = obtainable(object, wanted, allowance, frame);
    MaskChange made{.gained = gained,
                    .lost = Mask::ofLabel(rivals.within(edit.remove.minus(edit.add).labels()), object),
                    .refused = wanted.minus(gained),
                    .takenFrom = rivals.within(gained.labels()).voxelCounts()};
    if (made.empty()) {
        return made;
    }
    change(frame, [&](Masks& masks) {
        LabelMap& stored = mayOverlap(object) ? masks.overlapping[object] : masks.exclusive;
        stored = rivals.painted(made.lost.labels(), 0).painted(gained.labels(), object);
    });
    noteChanged(object);
    markReviewed(object, frame);
    for (const auto& [loser, count] : made.takenFrom) {
        noteChanged(loser);
    }
    return made;
}

MaskChange Objects::commit(Label object, const Mask& mask, const Allowance& allowance, Frame frame) {
    requireSameExtent(mask.extent(), extent());
    return commit(object, MaskEdit::between(maskOf(object, frame), mask), allowance, frame);
}

void Objects::commitExclusive(const LabelMap& labels, Frame frame) {
    requireSameExtent(labels.extent(), extent());
    const LabelMap before = masksIn(frame).exclusive;
    LabelMap after = labels;
    if (!locked_.empty() || !mayOverlap_.empty()) {
        after = labels.relabelled([this](Label label) { return isLocked(label) || mayOverlap(label) ? 0 : label; })
                    .under(before.relabelled([this](Label label) { return isLocked(label) ? label : 0; }));
    }
    change(frame, [&](Masks& masks) { masks.exclusive = after.sharingWith(before); });
    if (!details_.empty() || !carriedMarks(frame).empty()) {
        for (const auto& [object, count] :
             voxelCountsOf({differingFrom(before, after), differingFrom(after, before)})) {
            noteChanged(object);
        }
        // An object that has only given voxels to another has not been looked at.
        for (const auto& [object, count] : voxelCountsOf({differingFrom(after, before), before.painted(after, 0)})) {
            markReviewed(object, frame);
        }
    }
}

Mask Objects::obtainable(Label object, const Mask& wanted, const Allowance& allowance, Frame frame) const {
    const LabelMap owners = rivalsOf(object, frame).within(wanted.labels());
    const LabelMap kept =
        owners.relabelled([&](Label owner) { return isLocked(owner) || allowance.spared.contains(owner) ? owner : 0; });
    Mask free = paintable(wanted, allowance, frame).minus(Mask::of(kept));
    if (allowance.mayTake) {
        free = free.minus(Mask::of(owners).minus(*allowance.mayTake));
    }
    return free.united(Mask::ofLabel(owners, object));
}

void Objects::setLocked(Label object, bool locked) {
    if (locked) {
        locked_.insert(object);
    } else {
        locked_.erase(object);
    }
}

void Objects::requireEditable(Label object) const {
    if (object == 0) {
        throw Error("an object's label cannot be 0, which means unlabelled");
    }
    if (isLocked(object)) {
        throw Error("object " + std::to_string(object) + " is locked");
    }
}

void Objects::allowOverlap(Label object) {
    if (!mayOverlap_.insert(object).second) {
        return;
    }
    for (const Frame frame : frames()) {
        change(frame, [object](Masks& masks) {
            masks.overlapping[object] = masks.exclusive.only(object);
            masks.exclusive = masks.exclusive.without(object);
        });
    }
}

void Objects::forbidOverlap(Label object) {
    requireEditable(object);
    if (mayOverlap_.erase(object) == 0) {
        return;
    }
    const ObjectDetails details = detailsOf(object);
    bool isWhole = true;
    for (const Frame frame : frames()) {
        if (auto shape = frames_.at(frame).overlapping.extract(object)) {
            const auto marks = carriedMarks(frame);
            isWhole = commit(object, Mask::of(shape.mapped()), {}, frame).refused.empty() && isWhole;
            change(frame, [&](Masks& masks) { masks.carried = marks; });
        }
    }
    setDetails(object, details);
    if (!isWhole) {
        noteChanged(object);
    }
}

ObjectDetails Objects::detailsOf(Label object) const {
    return details_.contains(object) ? details_.at(object) : ObjectDetails();
}

void Objects::setDetails(Label object, const ObjectDetails& details) {
    if (details == ObjectDetails()) {
        details_.erase(object);
    } else {
        details_[object] = details;
    }
}

const std::map<Label, CarriedMark>& Objects::carriedMarks(Frame frame) const {
    return masksIn(frame).carried;
}

void Objects::setCarriedMark(Label object, const std::optional<CarriedMark>& mark, Frame frame) {
    change(frame, [&](Masks& masks) {
        masks.carried.erase(object);
        if (mark) {
            masks.carried.emplace(object, *mark);
        }
    });
}

void Objects::markReviewed(Label object, Frame frame) {
    if (isUnreviewed(object, frame)) {
        change(frame, [object](Masks& masks) { masks.carried.at(object).isReviewed = true; });
    }
}

void Objects::markAllReviewed(Frame frame) {
    for (const Label object : unreviewed(frame)) {
        markReviewed(object, frame);
    }
}

bool Objects::isUnreviewed(Label object, Frame frame) const {
    const auto& marks = carriedMarks(frame);
    return marks.contains(object) && !marks.at(object).isReviewed;
}

std::vector<Label> Objects::unreviewed(Frame frame) const {
    std::vector<Label> objects;
    for (const auto& [object, mark] : carriedMarks(frame)) {
        if (!mark.isReviewed) {
            objects.push_back(object);
        }
    }
    std::ranges::stable_sort(objects, {}, [&](Label object) { return carriedMarks(frame).at(object).confidence; });
    return objects;
}

std::span<const PromptRecord> Objects::promptsOf(Label object, Frame frame) const {
    const auto& prompts = masksIn(frame).prompts;
    return prompts.contains(object) ? std::span(prompts.at(object)) : std::span<const PromptRecord>();
}

void Objects::addPrompt(Label object, PromptRecord prompt, Frame frame) {
    change(frame, [&](Masks& masks) { masks.prompts[object].push_back(std::move(prompt)); });
}

void Objects::forgetPrompts(Label object, Frame frame) {
    change(frame, [object](Masks& masks) { masks.prompts.erase(object); });
}

void Objects::remove(Label object) {
    for (const Frame frame : frames()) {
        change(frame, [object](Masks& masks) {
            masks.exclusive = masks.exclusive.without(object);
            masks.overlapping.erase(object);
            masks.prompts.erase(object);
            masks.carried.erase(object);
        });
    }
    locked_.erase(object);
    mayOverlap_.erase(object);
    details_.erase(object);
}

void Objects::renumber(Label object, Label label) {
    remove(label);
    const auto renumbered = [=](Label own) { return own == object ? label : own; };
    for (auto& [frame, masks] : frames_) {
        masks.exclusive = masks.exclusive.relabelled(renumbered);
        if (auto shape = masks.overlapping.extract(object)) {
            masks.overlapping.emplace(label, shape.mapped().relabelled(renumbered));
        }
        moveEntry(masks.prompts, object, label);
        moveEntry(masks.carried, object, label);
    }
    moveEntry(details_, object, label);
    for (std::set<Label>* const rule : {&locked_, &mayOverlap_}) {
        if (rule->erase(object) != 0) {
            rule->insert(label);
        }
    }
}

void Objects::moveFrame(Frame from, Frame to) {
    const Masks moved = masksIn(from);
    frames_.erase(from);
    change(to, [&](Masks& masks) { masks = moved; });
}

std::size_t Objects::bytesBeyond(const Objects& other) const {
    std::size_t bytes = 0;
    for (const auto& [frame, masks] : frames_) {
        bytes += masks.exclusive.bytesBeyond(other.masksIn(frame).exclusive);
        for (const auto& [object, shape] : masks.overlapping) {
            bytes += shape.bytesBeyond(other.rivalsOf(object, frame));
        }
    }
    return bytes;
}

const Objects::Masks& Objects::masksIn(Frame frame) const {
    return frames_.contains(frame) ? frames_.at(frame) : blank_;
}

void Objects::change(Frame frame, const std::function<void(Masks&)>& edit) {
    Masks& masks = frames_.try_emplace(frame, blank_).first->second;
    edit(masks);
    std::erase_if(masks.overlapping, [](const auto& entry) { return entry.second.empty(); });
    if (masks == blank_) {
        frames_.erase(frame);
    }
}

void Objects::noteChanged(Label object) {
    ObjectDetails details = detailsOf(object);
    details.contours.reset();
    setDetails(object, details);
}

Mask Objects::paintable(const Mask& wanted, const Allowance& allowance, Frame frame) const {
    const PaintOver& rule = allowance.paintOver;
    switch (rule.kind) {
    case PaintOver::Kind::Anything: return wanted;
    case PaintOver::Kind::Object:
        return Mask::ofLabel(rivalsOf(rule.object, frame).within(wanted.labels()), rule.object);
    case PaintOver::Kind::Range: return Mask::of(rule.inRange(wanted.labels(), allowance.image.value()));
    case PaintOver::Kind::Unlabelled: break;
    }
    LabelMap unlabelled = wanted.labels();
    for (const LabelMap& layer : layers(frame)) {
        unlabelled = unlabelled.painted(layer.within(unlabelled), 0);
    }
    return Mask::of(unlabelled);
}

} // namespace tarn
