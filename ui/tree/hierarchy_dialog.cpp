#include "ui/tree/hierarchy_dialog.hpp"

#include "ui/shell/qt_conversions.hpp"
#include "ui/shell/widgets.hpp"

#include <QComboBox>
#include <QDialogButtonBox>
#include <QFormLayout>
#include <QLineEdit>
#include <QSpinBox>

namespace tarn::ui {
namespace {

QDoubleSpinBox* affinityBox(const QString& id, const QString& name, const QString& tip) {
    auto* const box = named(new QDoubleSpinBox, id, name);
    box->setDecimals(4);
    box->setRange(0, 1);
    box->setSingleStep(0.01);
    box->setToolTip(tip);
    return box;
}

} // namespace

HierarchyDialog::HierarchyDialog(QWidget* parent)
    : QDialog(parent), form_(new QFormLayout(this)),
      input_(choiceBox("hierarchyInput", tr("Input"),
                       {tr("This scan's intensities"), tr("This scan, which is a boundary map"),
                        tr("A boundary map in a file"), tr("Affinities in a file")})),
      file_(pathField("hierarchyFile", tr("File"), tr(".npy, .tif, .nii, .zarr or file.h5:/dataset"))),
      invert_(named(new QCheckBox(tr("Invert the values")), "invert", tr("Polarity"))),
      channels_(choiceBox("channels", tr("Channels"), {"z, y, x", "x, y, z"})),
      high_(affinityBox("high", tr("High"), tr("Affinities from here up always join their voxels"))),
      low_(affinityBox("low", tr("Low"), tr("A voxel with no affinity above this is a segment by itself"))),
      minSize_(named(new QSpinBox, "segmentMinSize", tr("Minimum size"))),
      mergeAffinity_(
          affinityBox("mergeAffinity", tr("Merge affinity"), tr("No weaker edge joins segments for their size"))),
      linkage_(
          choiceBox("linkage", tr("Linkage"), {tr("Single: the strongest edge"), tr("Mean affinity: resists leaks")})),
      problem_(hintLabel()) {
    setWindowTitle(tr("Build a Segment Tree"));
    setMinimumWidth(440);
    linkage_->setCurrentIndex(static_cast<int>(Linkage::Mean));
    remember(*linkage_);
    minSize_->setRange(0, std::numeric_limits<int>::max());
    minSize_->setSuffix(tr(" voxels"));
    minSize_->setToolTip(tr("Smaller segments join a neighbour, or else are left out"));
    invert_->setToolTip(tr("For a map that is dark on the boundaries"));
    form_->addRow(hintLabel(tr("Splits the volume into small segments, and finds the order in which they merge. "
                               "Electron microscopy needs a boundary map or affinities. A larger minimum size gives "
                               "fewer segments; the other numbers can usually stay.")));
    for (QWidget* const field : std::initializer_list<QWidget*>{input_, file_, invert_, channels_, high_, low_,
                                                                minSize_, mergeAffinity_, linkage_}) {
        field->setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Fixed);
        form_->addRow(field->accessibleName(), field);
    }
    auto* const buttons = new QDialogButtonBox(QDialogButtonBox::Cancel);
    build_ = buttons->addButton(tr("Build"), QDialogButtonBox::AcceptRole);
    form_->addRow(problem_);
    form_->addRow(buttons);

    connect(buttons, &QDialogButtonBox::accepted, this, &QDialog::accept);
    connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
    connect(input_, &QComboBox::currentIndexChanged, this, &HierarchyDialog::showDefaults);
    connect(file_, &QLineEdit::textChanged, this, &HierarchyDialog::validate);
    connect(high_, &QDoubleSpinBox::valueChanged, this, &HierarchyDialog::validate);
    connect(low_, &QDoubleSpinBox::valueChanged, this, &HierarchyDialog::validate);
    showDefaults();
}

AffinitySource HierarchyDialog::source() const {
    using enum AffinitySource;
    return std::array{Intensity, Boundaries, Boundaries, Affinities}[input_->currentIndex()];
}

bool HierarchyDialog::readsFile() const {
    return input_->currentIndex() >= 2;
}

HierarchyRequest HierarchyDialog::request() const {
    return {readsFile() ? toPath(file_->text()) : "",
            {source(), invert_->isChecked(), static_cast<ChannelOrder>(channels_->currentIndex())},
            {high_->value(), low_->value(), static_cast<std::size_t>(minSize_->value()), mergeAffinity_->value(),
             static_cast<Linkage>(linkage_->currentIndex())}};
}

void HierarchyDialog::showDefaults() {
    const auto defaults = HierarchyOptions::suitedTo(source());
    high_->setValue(defaults.high);
    low_->setValue(defaults.low);
    minSize_->setValue(static_cast<int>(defaults.minSize));
    mergeAffinity_->setValue(defaults.mergeAffinity);
    form_->setRowVisible(file_, readsFile());
    form_->setRowVisible(invert_, source() != AffinitySource::Intensity);
    form_->setRowVisible(channels_, source() == AffinitySource::Affinities);
    validate();
}

void HierarchyDialog::validate() {
    const QString noFile = readsFile() && file_->text().isEmpty() ? tr("Choose a file.") : QString();
    problem_->setText(low_->value() > high_->value() ? tr("Low is above High.") : noFile);
    build_->setEnabled(problem_->text().isEmpty());
}

} // namespace tarn::ui
