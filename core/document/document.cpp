#include "core/document/document.hpp"

namespace tarn {
namespace {

std::size_t bytesBeyond(const Annotation& annotation, const Annotation& before) {
    constexpr std::size_t kBytesPerEntry = 96;
    const auto& [edits, names, checked] = annotation.proofreading;
    const std::size_t entries =
        annotation.table.objects().size() + edits.added.size() + edits.removed.size() + names.size() + checked.size();
    // A hierarchy costs the history something only once it has been replaced.
    const bool replaced = before.hierarchy && before.hierarchy != annotation.hierarchy;
    return annotation.markers.bytesBeyond(before.markers) + annotation.labels.bytesBeyond(before.labels) +
           entries * kBytesPerEntry + (replaced ? before.hierarchy->segments.bytes().size() : 0);
}

Label unusedLabel(const Annotation& annotation, const LabelStyles& reserved = {}) {
    const auto markers = annotation.markers.voxelCounts();
    const auto labels = annotation.labels.voxelCounts();
    Label label = LabelTable::kDefaultBackground;
    while (markers.contains(label) || labels.contains(label) || annotation.table.objects().contains(label) ||
           reserved.contains(label)) {
        ++label;
    }
    return label;
}

void moveBackground(Annotation& annotation, Label to) {
    const Label from = annotation.table.background();
    annotation.table.setBackground(to);
    annotation.markers = annotation.markers.relabelled([&](Label label) { return label == from ? to : label; });
}

} // namespace

void Annotation::setLabels(LabelMap replacement) {
    labels = std::move(replacement);
    if (labels.voxelCounts().contains(table.background())) { // Many masks use 255 for the object.
        moveBackground(*this, unusedLabel(*this));
    }
    table.include(labels);
    source = sourceNow(LabelSource::Kind::Manual);
}

void Annotation::replaceObject(Label object, const LabelMap& region) {
    labels = labels.relabelled([object](Label label) { return label == object ? 0 : label; })
                 .overlaid(region, [object](Label present, Label) { return present == 0 ? object : present; });
    source = sourceNow(LabelSource::Kind::Manual);
    table.setStyle(object, table.style(object));
}

void Annotation::adoptMarkers(LabelMap replacement, std::optional<Label> background, const LabelStyles& styles) {
    markers = std::move(replacement);
    if (background) {
        table.setBackground(*background);
    } else if (markers.voxelCounts().contains(table.background())) {
        table.setBackground(unusedLabel(*this));
    }
    table.include(markers);
    LabelStyles objects = styles;
    objects.erase(table.background());
    adoptStyles(objects);
}

void Annotation::adoptStyles(const LabelStyles& styles) {
    if (styles.contains(table.background())) {
        moveBackground(*this, unusedLabel(*this, styles));
    }
    for (const auto& [label, style] : styles) {
        table.setStyle(label, style);
    }
}

SegmentationSettings Annotation::settingsForRun() const {
    SegmentationSettings complete = settings;
    complete.background = table.background();
    return complete;
}

bool Annotation::needsExactRun() const {
    return source.kind != LabelSource::Kind::Manual && source != sourceNow(LabelSource::Kind::Exact) && canSegment();
}

Document::Document(Scan scan, std::size_t undoBytes) : scan_(std::move(scan)), undoBytes_(undoBytes) {
    const LabelMap blank(scan_.volume.extent());
    Annotation annotation{blank, {}, {}};
    annotation.setLabels(blank);
    steps_.push_back({"", annotation});
}

bool Document::edit(std::string name, Annotation annotation) {
    if (annotation == this->annotation()) {
        return false;
    }
    steps_.resize(++current_);
    steps_.push_back({std::move(name), std::move(annotation)});
    keepWithinBudget();
    return true;
}

void Document::amend(Annotation annotation) {
    steps_[current_].annotation = std::move(annotation);
    keepWithinBudget();
}

std::optional<std::string> Document::undoName() const {
    return current_ > 0 ? std::optional(steps_[current_].name) : std::nullopt;
}

std::optional<std::string> Document::redoName() const {
    return current_ + 1 < steps_.size() ? std::optional(steps_[current_ + 1].name) : std::nullopt;
}

void Document::undo() {
    current_ -= undoName() ? 1 : 0;
}

void Document::redo() {
    current_ += redoName() ? 1 : 0;
}

void Document::markSaved(std::filesystem::path project, std::optional<Annotation> saved) {
    projectPath_ = std::move(project);
    saved_ = std::move(saved);
}

bool Document::isUnsaved() const {
    Annotation now = annotation();
    if (projectPath_.empty() && now.markers.empty() && now.labels.empty() && !now.hierarchy) {
        return false;
    }
    // Labels that follow from the markers are no work of their own.
    if (saved_ && now.source.kind != LabelSource::Kind::Manual && saved_->source.kind != LabelSource::Kind::Manual) {
        std::tie(now.labels, now.source) = std::tie(saved_->labels, saved_->source);
    }
    return now != saved_;
}

void Document::keepWithinBudget() {
    if (current_ > 0) {
        steps_[current_].bytes = bytesBeyond(annotation(), steps_[current_ - 1].annotation);
    }
    std::size_t total = 0;
    for (const Step& step : steps_) {
        total += step.bytes;
    }
    for (; total > undoBytes_ && current_ > 1; --current_) {
        total -= steps_.front().bytes;
        steps_.pop_front();
    }
}

} // namespace tarn
