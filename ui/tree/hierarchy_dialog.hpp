#pragma once

#include "core/hierarchy/hierarchy.hpp"

#include <QDialog>

#include <filesystem>

class QCheckBox;
class QComboBox;
class QDoubleSpinBox;
class QFormLayout;
class QLabel;
class QLineEdit;
class QSpinBox;

namespace tarn::ui {

struct HierarchyRequest {
    /// Empty for the open scan.
    std::filesystem::path file;
    AffinityOptions affinities;
    HierarchyOptions thresholds;
};

/// Asks what to build a hierarchy from. It keeps its answers for the next time.
class HierarchyDialog : public QDialog {
    Q_OBJECT

public:
    explicit HierarchyDialog(QWidget* parent);

    [[nodiscard]] HierarchyRequest request() const;

private:
    [[nodiscard]] AffinitySource source() const;
    [[nodiscard]] bool readsFile() const;
    void showDefaults();
    void validate();

    QFormLayout* form_;
    QComboBox* input_;
    QLineEdit* file_;
    QCheckBox* invert_;
    QComboBox* channels_;
    QDoubleSpinBox* high_;
    QDoubleSpinBox* low_;
    QSpinBox* minSize_;
    QDoubleSpinBox* mergeAffinity_;
    QComboBox* linkage_;
    QPushButton* build_ = nullptr;
    QLabel* problem_;
};

} // namespace tarn::ui
