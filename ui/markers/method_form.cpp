#include "ui/markers/method_form.hpp"

#include "ui/shell/widgets.hpp"
#include "ui/shell/workspace.hpp"

#include <QComboBox>
#include <QDoubleSpinBox>
#include <QGridLayout>
#include <QSettings>

namespace tarn::ui {
namespace {

constexpr auto kMethodKey = "segmentation/method";

} // namespace

MethodForm::MethodForm(Workspace& workspace)
    : workspace_(&workspace), method_(choiceBox("method", tr("Method"), {tr("Watershed"), tr("Geodesic")})),
      advice_(hintLabel()), smoothing_(named(new QDoubleSpinBox, "smoothing", tr("Smoothing"))),
      bySpacing_(named(new QCheckBox(tr("Weigh by spacing")), "bySpacing", tr("Weigh by spacing"))) {
    smoothing_->setPrefix(tr("Smooth "));
    smoothing_->setSuffix(" mm");
    smoothing_->setRange(0, 20);
    smoothing_->setDecimals(1);
    smoothing_->setSingleStep(0.5);
    smoothing_->setKeyboardTracking(false);
    bySpacing_->setToolTip(
        tr("Divides differences by the distance between slices, so that thick slices are no barrier"));
    auto* const layout = new QGridLayout(this);
    layout->setContentsMargins({});
    layout->addWidget(method_, 0, 0, 1, 2);
    layout->addWidget(advice_, 1, 0, 1, 2);
    layout->addWidget(smoothing_, 2, 0);
    layout->addWidget(bySpacing_, 2, 1);

    connect(method_, &QComboBox::currentIndexChanged, this, [this](int index) {
        QSettings().setValue(kMethodKey, static_cast<SegmentationMethod>(index) == SegmentationMethod::Watershed
                                             ? "watershed"
                                             : "geodesic");
        store();
    });
    connect(smoothing_, &QDoubleSpinBox::valueChanged, this, &MethodForm::store);
    connect(bySpacing_, &QCheckBox::toggled, this, &MethodForm::store);
    connect(&workspace, &Workspace::annotationChanged, this, &MethodForm::showSettings);
}

void MethodForm::store() {
    workspace_->edit(tr("Change Method"), [this](Annotation& a) {
        a.settings.method = static_cast<SegmentationMethod>(method_->currentIndex());
        a.settings.smoothingMillimetres = smoothing_->value();
        a.settings.weighBySpacing = bySpacing_->isChecked();
    });
}

void MethodForm::showSettings() {
    const SegmentationSettings& settings = workspace_->annotation().settings;
    const bool watershed = settings.method == SegmentationMethod::Watershed;
    const std::array blockers{QSignalBlocker(method_), QSignalBlocker(smoothing_), QSignalBlocker(bySpacing_)};
    method_->setCurrentIndex(static_cast<int>(settings.method));
    smoothing_->setValue(settings.smoothingMillimetres);
    bySpacing_->setChecked(settings.weighBySpacing);
    smoothing_->setVisible(watershed);
    bySpacing_->setVisible(watershed);
    advice_->setText(watershed ? tr("For sharp borders and long, thin structures.")
                               : tr("For most organs, and wherever borders are weak."));
}

SegmentationMethod preferredMethod() {
    return QSettings().value(kMethodKey) == "watershed" ? SegmentationMethod::Watershed : SegmentationMethod::Geodesic;
}

} // namespace tarn::ui
