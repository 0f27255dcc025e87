#pragma once

#include <QFrame>

class QDoubleSpinBox;
class QSlider;

namespace tarn::ui {

class ActionRegistry;
class Workspace;

/// Contrast, and how labels and markers are drawn.
class DisplayPanel : public QFrame {
    Q_OBJECT

public:
    DisplayPanel(Workspace& workspace, ActionRegistry& actions);

private:
    QWidget* makePresetButton(ActionRegistry& actions);
    void addOverlayActions(ActionRegistry& actions);
    void setContrast(double window, double level);
    void showSettings();

    Workspace* workspace_;
    QDoubleSpinBox* window_;
    QDoubleSpinBox* level_;
    QSlider* opacity_;
};

} // namespace tarn::ui
