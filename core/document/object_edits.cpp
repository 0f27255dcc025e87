#include "core/document/object_edits.hpp"

#include "core/volume/error.hpp"
#include "core/volume/pieces.hpp"
#include "core/volume/text.hpp"

namespace tarn {
namespace {

void replaceLabel(Annotation& annotation, Label from, Label to) {
    std::vector layers{&annotation.labels, &annotation.markers, &annotation.edits.base, &annotation.edits.added,
                       &annotation.edits.removed};
    if (annotation.settings.existing) {
        layers.push_back(&annotation.settings.existing->cuts);
    }
    for (LabelMap* const layer : layers) {
        *layer = layer->painted(layer->only(from), to);
    }
}

/// Makes the objects in `shapes` existing ones, just as they are there.
void settle(Annotation& annotation, const LabelMap& shapes) {
    const auto objects = shapes.voxelCounts();
    HandEdits& edits = annotation.edits;
    annotation.labels = annotation.labels.under(shapes);
    edits.base = edits.base.relabelled([&](Label own) { return objects.contains(own) ? 0 : own; }).under(shapes);
    edits.added = edits.added.under(shapes.within(edits.added));
    edits.removed = edits.removed.painted(shapes, 0);
    // A marker that said the opposite would now be a correction.
    const LabelMap own =
        annotation.markers.within(shapes).relabelled([&](Label label) { return objects.contains(label) ? label : 0; });
    annotation.markers = annotation.markers.under(shapes.within(own));
    if (auto& existing = annotation.settings.existing) {
        existing->cuts = existing->cuts.painted(shapes, 0);
    }
    std::erase_if(annotation.settings.candidates, [&](const auto& entry) { return objects.contains(entry.first); });
}

} // namespace

void renumberObject(Annotation& annotation, Label object, Label value) {
    LabelTable& table = annotation.table;
    if (value == object) {
        return;
    }
    const bool isUsed = annotation.labels.voxelCounts().contains(value) ||
                        annotation.markers.voxelCounts().contains(value) ||
                        annotation.edits.base.voxelCounts().contains(value);
    if (value == 0 || (isUsed && value != table.background())) {
        throw Error("label " + std::to_string(value) + " is taken by " +
                    (value == 0 ? "the background" : table.style(value).name));
    }
    annotation.settleCorrections();
    annotation.withoutAnotherRun([&] {
        annotation.adoptStyles({{value, table.style(object)}});
        table.remove(object);
        annotation.edits.locked.erase(value);
        annotation.edits.forgetObject(value);
        replaceLabel(annotation, object, value);
        if (auto candidate = annotation.settings.candidates.extract(object)) {
            annotation.settings.candidates[value] = candidate.mapped();
        }
    });
}

void mergeObjects(Annotation& annotation, Label object, Label into) {
    annotation.settleCorrections();
    annotation.withoutAnotherRun([&] {
        replaceLabel(annotation, object, into);
        annotation.settings.candidates.erase(object);
        annotation.table.remove(object);
        settle(annotation, annotation.labels.only(into));
    });
}

std::size_t splitObject(Annotation& annotation, Label object) {
    const LabelMap pieces = numberedPieces(annotation.labels.only(object));
    const auto counts = pieces.voxelCounts();
    if (counts.size() > kMostPieces) {
        throw Error("it has " + countText(counts.size()) + " pieces, and the limit is " + countText(kMostPieces));
    }
    if (counts.size() < 2) {
        return counts.size();
    }
    std::vector<std::pair<Label, std::size_t>> bySize(counts.begin(), counts.end());
    std::ranges::stable_sort(bySize, std::greater(), &std::pair<Label, std::size_t>::second);
    annotation.settleCorrections();
    annotation.withoutAnotherRun([&] {
        LabelTable& table = annotation.table;
        std::map<Label, Label> objectOf{{bySize.front().first, object}};
        for (std::size_t rank = 1; rank < bySize.size(); ++rank) {
            const Label added = objectOf[bySize[rank].first] = table.addObject();
            table.setStyle(added, {table.style(object).name + ' ' + std::to_string(rank + 1), table.colour(added)});
        }
        settle(annotation, pieces.relabelled([&](Label piece) { return objectOf.at(piece); }));
    });
    return counts.size();
}

AddedLabels addLabels(Annotation& annotation, const LabelMap& labels, const LabelStyles& styles) {
    auto used = annotation.labels.voxelCounts();
    used.merge(annotation.markers.voxelCounts());
    used.merge(annotation.edits.base.voxelCounts());
    const auto incoming = labels.voxelCounts();
    const LabelTable& table = annotation.table;

    AddedLabels result{.leftOut = labels.within(annotation.labels).labelledVoxels()};
    std::map<Label, Label> valueOf;
    LabelStyles added;
    Label spare = 0;
    for (const auto& [label, count] : incoming) {
        Label value = label;
        // An empty object that the user has named keeps its number too.
        const std::string name = table.style(label).name;
        const bool isNamedOtherwise =
            styles.contains(label) && name != styles.at(label).name && name != styleOf({}, label).name;
        if (label != table.background() &&
            (used.contains(label) || annotation.edits.locked.contains(label) || isNamedOtherwise)) {
            do {
                value = ++spare;
            } while (used.contains(value) || incoming.contains(value) || table.objects().contains(value) ||
                     value == table.background());
            ++result.renumbered;
        }
        valueOf[label] = value;
        added[value] = styles.contains(label) ? styles.at(label) : styleOf(table.objects(), value);
        if (value != label && added[value].colour == table.colour(label)) {
            added[value].colour = defaultColour(value);
        }
    }
    annotation.settleCorrections();
    annotation.withoutAnotherRun([&] {
        annotation.adoptStyles(added);
        settle(annotation,
               labels.painted(annotation.labels, 0).relabelled([&](Label label) { return valueOf.at(label); }));
    });
    return result;
}

} // namespace tarn
