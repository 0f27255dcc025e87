#include "ui/panels/frame_selector.hpp"

#include "ui/shell/widgets.hpp"
#include "ui/shell/workspace.hpp"

#include <QBoxLayout>
#include <QSlider>
#include <QSpinBox>

namespace tarn::ui {

QWidget* makeFrameSelector(Workspace& workspace) {
    auto* const slider = named(new QSlider(Qt::Horizontal), "frameSlider", QObject::tr("Frame"));
    auto* const number = named(new QSpinBox, "frame", QObject::tr("Frame"));
    number->setKeyboardTracking(false);
    auto* const row = new QWidget;
    auto* const layout = new QHBoxLayout(row);
    layout->setContentsMargins({});
    layout->addWidget(plainLabel(QObject::tr("Frame"), "hint"));
    layout->addWidget(slider, 1);
    layout->addWidget(number);
    row->hide();

    // The labels depend on the frame, so choosing one is an edit.
    const auto choose = [&workspace](int frame) {
        workspace.edit(QObject::tr("Change Frame"), [frame](Annotation& a) { a.settings.setFrame(frame); });
    };
    QObject::connect(slider, &QSlider::valueChanged, row, choose);
    QObject::connect(number, &QSpinBox::valueChanged, row, choose);
    QObject::connect(slider, &QSlider::sliderPressed, &workspace, &Workspace::beginGesture);
    QObject::connect(slider, &QSlider::sliderReleased, &workspace, &Workspace::endGesture);
    QObject::connect(&workspace, &Workspace::annotationChanged, row, [&workspace, row, slider, number] {
        const std::array blockers{QSignalBlocker(slider), QSignalBlocker(number)};
        const auto last = static_cast<int>(workspace.document().scan().volume.frameCount() - 1);
        slider->setMaximum(last);
        number->setMaximum(last);
        slider->setValue(static_cast<int>(workspace.annotation().settings.frame));
        number->setValue(slider->value());
        row->setVisible(last > 0);
    });
    return row;
}

} // namespace tarn::ui
