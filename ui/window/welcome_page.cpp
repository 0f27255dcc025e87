#include "ui/window/window_parts.hpp"

#include "ui/widgets/controls.hpp"

#include <QBoxLayout>

namespace tarn::ui {

QWidget* makeWelcomePage(const ActionRegistry& actions) {
    auto* const logo = new QLabel;
    logo->setPixmap(icon("tarn").pixmap(QSize(56, 56), logo->devicePixelRatio()));
    auto* const title = new QHBoxLayout;
    title->setSpacing(16);
    title->addWidget(logo);
    title->addWidget(plainLabel("Tarn", "title"), 1);

    auto* const buttons = new QHBoxLayout;
    buttons->addWidget(buttonFor(actions.action("open"), "primary"));
    buttons->addWidget(buttonFor(actions.action("openFolder"), "large"));
    buttons->addWidget(buttonFor(actions.action("openSample"), "large"));

    auto* const column = new QVBoxLayout;
    column->setSpacing(10);
    column->addStretch(2);
    column->addLayout(title);
    column->addSpacing(12);
    column->addWidget(plainLabel(tr("1.  Click inside the organ. It appears by itself."), "step"));
    column->addWidget(plainLabel(tr("2.  Click what is missing, and right-click what is too much."), "step"));
    column->addWidget(plainLabel(tr("3.  Export the labels, or save a project to go on later."), "step"));
    column->addSpacing(16);
    column->addLayout(buttons);
    column->addWidget(hintLabel(tr("Or drop a scan, a DICOM folder or a project on this window.")));
    column->addStretch(3);

    auto* const page = named(new QWidget, "welcome", tr("Welcome"));
    auto* const layout = new QHBoxLayout(page);
    layout->addStretch();
    layout->addLayout(column);
    layout->addStretch();
    return page;
}

} // namespace tarn::ui
