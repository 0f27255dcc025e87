#pragma once

#include "ui/model/notices.hpp"
#include "ui/model/open_document.hpp"

#include <QFrame>

class QLabel;

namespace tarn::ui {

/// Shows the latest notice or error above the views, without taking the keyboard or blocking the work.
class MessageBanner : public QFrame {
    Q_OBJECT

public:
    MessageBanner(OpenDocument& document, Notices& notices);

    /// Empty while nothing is shown.
    [[nodiscard]] QString message() const;

private:
    void display(const QString& message, bool isError);

    QLabel* text_;
    bool showsError_ = false;
};

} // namespace tarn::ui
