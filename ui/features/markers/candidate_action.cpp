#include "ui/features/markers/markers.hpp"

#include "core/methods/marker_method.hpp"
#include "core/volume/display_units.hpp"
#include "ui/widgets/controls.hpp"

namespace tarn::ui {
namespace {

struct Choice {
    int step = 0;
    LabelSource source;
    LabelMap labels;
};

std::optional<Choice> nextChoice(const Volume& image, LabelSource source, Label object, Progress& progress) {
    const auto next =
        descriptionOf(source.settings.method).nextCandidate(image, source.markers, source.settings, object, progress);
    if (!next) {
        return std::nullopt;
    }
    source.settings.candidates[object] = *next;
    std::erase_if(source.settings.candidates, [](const auto& entry) { return entry.second.step == 0; });
    return Choice{next->step, source, segmentFromMarkers(image, source.markers, source.settings, progress).labels};
}

void adoptCandidate(OpenDocument& document, Notices& notices, Label object, const Choice& candidate) {
    document.edit(tr("Next Candidate"), [&](Annotation& a) {
        a.settings.candidates = candidate.source.settings.candidates;
        a.adoptResult(candidate.labels, candidate.source);
    });
    const QString other = candidate.step > 0 ? tr("A larger candidate") : tr("A smaller candidate");
    const auto voxels = static_cast<double>(document.annotation().shapeOf(object).labelledVoxels());
    emit notices.confirmed(tr("%1: %2").arg(candidate.step == 0 ? tr("The likeliest candidate") : other,
                                            toQt(volumeText(voxels, document.grid()))));
}

} // namespace

void addCandidateAction(OpenDocument& document, ActiveObject& active, Jobs& jobs, Notices& notices,
                        ActionRegistry& actions) {
    const auto step = [&] {
        const LabelSource source = document.annotation().sourceNow(LabelSource::Kind::Exact);
        const Label object = active.label();
        jobs.computations().supersede(
            tr("Finding the next candidate"), [&, source, object, image = document.image()](Progress& progress) {
                return [&, source, object, found = nextChoice(image, source, object, progress)] {
                    if (!found) {
                        emit notices.confirmed(tr("These markers have no other candidate"));
                    } else if (document.annotation().sourceNow(LabelSource::Kind::Exact) == source &&
                               active.checkEditable(object)) {
                        adoptCandidate(document, notices, object, *found);
                    }
                };
            });
    };
    QAction* const action = actions.add(Menu::Segment,
                                        {.id = "nextCandidate",
                                         .text = tr("&Next Candidate"),
                                         .shortcuts = {Qt::Key_G},
                                         .tip = tr("A click may mean a lesion, its lobe or the whole organ. This steps "
                                                   "through the larger and smaller ones.")},
                                        step);
    const auto follow = [&, action] {
        const Annotation& annotation = document.annotation();
        action->setEnabled(descriptionOf(annotation.settings.method).proposesObjects() &&
                           annotation.markers.voxelCounts().contains(active.label()) &&
                           !annotation.isExisting(active.label()));
    };
    QObject::connect(&document, &OpenDocument::changed, action, follow);
    QObject::connect(&active, &ActiveObject::changed, action, follow);
}

} // namespace tarn::ui
