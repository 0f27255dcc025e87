#pragma once

#include <QFrame>

class QLabel;

namespace tarn::ui {

class Workspace;

/// Shows the latest notice or error above the views, without taking the keyboard or blocking the work.
class MessageBanner : public QFrame {
    Q_OBJECT

public:
    explicit MessageBanner(Workspace& workspace);

    /// Empty while nothing is shown.
    [[nodiscard]] QString message() const;

private:
    void display(const QString& message, bool isError);

    QLabel* text_;
    bool showsError_ = false;
};

} // namespace tarn::ui
