#pragma once

#include "core/ift/segmentation_options.hpp"

#include <QWidget>

class QCheckBox;
class QComboBox;
class QDoubleSpinBox;
class QLabel;

namespace tarn::ui {

class Workspace;

/// The segmentation method and its options, which are part of the annotation.
class MethodForm : public QWidget {
    Q_OBJECT

public:
    explicit MethodForm(Workspace& workspace);

private:
    void store();
    void showSettings();

    Workspace* workspace_;
    QComboBox* method_;
    QLabel* advice_;
    QDoubleSpinBox* smoothing_;
    QCheckBox* bySpacing_;
    QCheckBox* impose_;
};

/// The method that the user chose last, or else the more accurate one.
[[nodiscard]] SegmentationMethod preferredMethod();

/// In the window, the peak method always floods the gradient.
void chooseMethod(SegmentationSettings& settings, SegmentationMethod method);

} // namespace tarn::ui
