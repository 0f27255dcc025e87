#include "ui/markers/method_form.hpp"

#include "ui/shell/qt_conversions.hpp"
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
    : workspace_(&workspace),
      method_(choiceBox("method", tr("Method"),
                        {tr("Watershed"), tr("Geodesic"), tr("Watershed of the gradient"), tr("Fuzzy connectedness")})),
      advice_(hintLabel()), smoothing_(named(new QDoubleSpinBox, "smoothing", tr("Smoothing"))),
      bySpacing_(named(new QCheckBox(tr("Weigh by spacing")), "bySpacing", tr("Weigh by spacing"))),
      impose_(named(new QCheckBox(tr("Impose markers")), "imposeMarkers", tr("Impose markers"))) {
    impose_->setToolTip(tr("Otherwise a marker may be flooded by one in a deeper basin"));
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
    layout->addWidget(impose_, 2, 1);

    connect(method_, &QComboBox::currentIndexChanged, this, [this](int index) {
        QSettings().setValue(kMethodKey, toQt(nameOf(static_cast<SegmentationMethod>(index))));
        store();
    });
    connect(smoothing_, &QDoubleSpinBox::valueChanged, this, &MethodForm::store);
    connect(impose_, &QCheckBox::toggled, this, &MethodForm::store);
    connect(bySpacing_, &QCheckBox::toggled, this, &MethodForm::store);
    connect(&workspace, &Workspace::annotationChanged, this, &MethodForm::showSettings);
}

void MethodForm::store() {
    workspace_->edit(tr("Change Method"), [this](Annotation& a) {
        chooseMethod(a.settings, static_cast<SegmentationMethod>(method_->currentIndex()));
        a.settings.smoothingMillimetres = smoothing_->value();
        a.settings.weighBySpacing = bySpacing_->isChecked();
        a.settings.imposeMarkers = impose_->isChecked();
    });
}

void MethodForm::showSettings() {
    const SegmentationSettings& settings = workspace_->annotation().settings;
    const bool watershed = settings.method == SegmentationMethod::Watershed;
    const std::array blockers{QSignalBlocker(method_), QSignalBlocker(smoothing_), QSignalBlocker(bySpacing_),
                              QSignalBlocker(impose_)};
    method_->setCurrentIndex(static_cast<int>(settings.method));
    smoothing_->setValue(settings.smoothingMillimetres);
    bySpacing_->setChecked(settings.weighBySpacing);
    impose_->setChecked(settings.imposeMarkers);
    impose_->setVisible(settings.method == SegmentationMethod::Peak);
    smoothing_->setVisible(settings.method != SegmentationMethod::Geodesic);
    bySpacing_->setVisible(watershed);
    advice_->setText(QStringList{tr("For sharp borders and long, thin structures."),
                                 tr("For most organs, and wherever borders are weak."),
                                 tr("The classic watershed. Smooth a noisy scan first."),
                                 tr("For tissue of one even brightness.")}[method_->currentIndex()]);
}

SegmentationMethod preferredMethod() {
    return methodNamed(QSettings().value(kMethodKey).toString().toStdString()).value_or(SegmentationMethod::Geodesic);
}

void chooseMethod(SegmentationSettings& settings, SegmentationMethod method) {
    settings.method = method;
    settings.takeGradient = method == SegmentationMethod::Peak;
}

} // namespace tarn::ui
