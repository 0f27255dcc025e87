#include "ui/panels/filter_notice.hpp"

#include "ui/shell/action_registry.hpp"
#include "ui/shell/qt_conversions.hpp"
#include "ui/shell/widgets.hpp"
#include "ui/shell/workspace.hpp"

#include <QHBoxLayout>

namespace tarn::ui {

QWidget* makeFilterNotice(Workspace& workspace, ActionRegistry& actions) {
    QLabel* const text = named(plainLabel({}, "warning"), "filterNotice", QObject::tr("Filters"));
    text->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
    auto* const row = new QWidget;
    auto* const layout = new QHBoxLayout(row);
    layout->setContentsMargins({});
    layout->addWidget(text, 1);
    layout->addWidget(buttonFor(actions.action("backToScan"), "small"));
    row->hide();
    QObject::connect(&workspace, &Workspace::annotationChanged, row, [&workspace, row, text] {
        const auto& filtered = workspace.annotation().settings.filtered;
        row->setVisible(filtered != nullptr);
        text->setText(filtered ? QObject::tr("Filtered: %1").arg(toQt(filtered->description)) : QString());
        text->setToolTip(literalToolTip(text->text()));
    });
    return row;
}

} // namespace tarn::ui
