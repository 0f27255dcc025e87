#pragma once

#include <QStatusBar>
#include <QTimer>

class QLabel;
class QProgressBar;
class QPushButton;

namespace tarn::ui {

class ActionRegistry;
class JobRunner;
class Workspace;

/// The position, value and label under the pointer, and the progress of the running job with its Cancel button.
class StatusBar : public QStatusBar {
    Q_OBJECT

public:
    StatusBar(Workspace& workspace, ActionRegistry& actions);

private:
    [[nodiscard]] JobRunner& shownRunner() const;
    void showReadout();
    void showProgress();

    Workspace* workspace_;
    QLabel* readout_;
    QLabel* activity_;
    QProgressBar* bar_;
    QAction* cancel_;
    QPushButton* cancelButton_;
    QTimer progressTick_;
    QTimer confirmationTimeout_;
    QString confirmation_;
};

} // namespace tarn::ui
