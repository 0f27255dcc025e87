#pragma once

#include "ui/panels/panel.hpp"

class QLabel;

namespace tarn::ui {

class Segmenter;

/// The clinician's panel: the objects, the method, the Segment button, and what to do next.
class MarkerPanel : public Panel {
    Q_OBJECT

public:
    MarkerPanel(Workspace& workspace, ActionRegistry& actions);

private:
    void addActions(ActionRegistry& actions);
    void showNextStep();

    Segmenter* segmenter_;
    QLabel* nextStep_;
    /// While one is in use, the hint is about it.
    QList<QAction*> finishingTools_;
};

} // namespace tarn::ui
