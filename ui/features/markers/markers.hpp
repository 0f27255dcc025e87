#pragma once

#include "ui/model/active_object.hpp"
#include "ui/model/crosshair.hpp"
#include "ui/model/segmenter.hpp"
#include "ui/services/panel.hpp"

namespace tarn::ui {

/// The clinician's panel: the objects, the method, the Segment button, and what to do next.
[[nodiscard]] Panel* makeMarkerPanel(OpenDocument& document, Crosshair& crosshair, Display& display,
                                     ActiveObject& active, Jobs& jobs, ActionRegistry& actions, Segmenter& segmenter,
                                     QWidget* objectList);
/// Steps through the larger and then the smaller objects that the active one's markers could mean.
void addCandidateAction(OpenDocument& document, ActiveObject& active, Jobs& jobs, Notices& notices,
                        ActionRegistry& actions);
/// The segmentation method and its parameters, which are part of the annotation.
[[nodiscard]] QWidget* makeMethodForm(OpenDocument& document);

} // namespace tarn::ui
