#pragma once

#include <QWidget>

class QLabel;

namespace tarn::ui {

class ActionRegistry;
class Workspace;

/// The clinician's panel: the objects, the Segment button, and what to do next.
class MarkerPanel : public QWidget {
    Q_OBJECT

public:
    MarkerPanel(Workspace& workspace, ActionRegistry& actions);

private:
    void segment();
    void showNextStep();

    Workspace* workspace_;
    QLabel* nextStep_;
    /// Each warning is shown once for a scan, not after every run.
    std::vector<std::string> lastWarnings_;
};

} // namespace tarn::ui
