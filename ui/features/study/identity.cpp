#include "ui/features/study/study.hpp"

#include "ui/widgets/controls.hpp"

namespace tarn::ui {

void addIdentity(OpenDocument& document, ActionRegistry& actions) {
    QLabel* const label = named(plainLabel({}, "hint"), "identity", tr("Patient, study and series"));
    label->setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Preferred);
    label->setMinimumWidth(1);
    label->setAlignment(Qt::AlignRight | Qt::AlignVCenter);
    label->setContentsMargins(8, 0, 8, 0);
    actions.toolBar().addWidget(label);
    QAction* const hide = actions.addSetting(Menu::View, {.id = "hideIdentity",
                                                          .text = tr("Hide Patient and Date"),
                                                          .tip = tr("For screenshots and reports"),
                                                          .needs = Needs::Nothing});
    const auto follow = [&document, label, hide] {
        const StudyFacts facts = document.isOpen() ? document.scan().facts : StudyFacts();
        label->setText(toQt(hide->isChecked() ? facts.series : facts.identity));
        label->setToolTip(label->text().isEmpty() ? QString() : literalToolTip(label->text()));
    };
    QObject::connect(&document, &OpenDocument::opened, label, follow);
    QObject::connect(hide, &QAction::toggled, label, follow);
}

} // namespace tarn::ui
