#include "ui/widgets/message_banner.hpp"

#include "ui/widgets/controls.hpp"
#include "ui/widgets/theme.hpp"

#include <QBoxLayout>
#include <QStyle>

namespace tarn::ui {

MessageBanner::MessageBanner(OpenDocument& document, Notices& notices) : text_(plainLabel()) {
    setObjectName("banner");
    text_->setWordWrap(true);
    text_->setTextInteractionFlags(Qt::TextSelectableByMouse);
    text_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred); // A long path must not widen the window.
    auto* const dismiss = named(new QToolButton, "dismiss", tr("Dismiss the message"));
    dismiss->setIcon(icon("close"));
    dismiss->setToolTip(dismiss->accessibleName());
    auto* const layout = new QHBoxLayout(this);
    layout->setContentsMargins(12, 2, 4, 2);
    layout->addWidget(text_, 1);
    layout->addWidget(dismiss);
    hide();

    connect(dismiss, &QToolButton::clicked, this, &QWidget::hide);
    connect(&document, &OpenDocument::opened, this, &QWidget::hide);
    connect(&notices, &Notices::noticed, this, [this](const QString& message) { display(message, false); });
    connect(&notices, &Notices::failed, this, [this](const QString& message) { display(message, true); });
    connect(&notices, &Notices::confirmed, this, [this] { setHidden(isHidden() || showsError_); });
}

QString MessageBanner::message() const {
    return isHidden() ? QString() : text_->text();
}

void MessageBanner::display(const QString& message, bool isError) {
    showsError_ = isError;
    text_->setText(message);
    setProperty("role", isError ? "error" : "notice");
    style()->unpolish(this);
    style()->polish(this);
    show();
}

} // namespace tarn::ui
