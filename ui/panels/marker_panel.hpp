#pragma once

#include "ui/panels/panel.hpp"

class QLabel;

namespace tarn::ui {

/// The clinician's panel: the objects, the Segment button, and what to do next.
class MarkerPanel : public Panel {
    Q_OBJECT

public:
    MarkerPanel(Workspace& workspace, ActionRegistry& actions);

private:
    void segment();
    void showNextStep();

    QLabel* nextStep_;
    /// Each warning is shown once for a scan, not after every run.
    std::vector<std::string> lastWarnings_;
};

} // namespace tarn::ui
