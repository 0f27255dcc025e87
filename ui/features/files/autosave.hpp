#pragma once

#include "ui/model/job_runner.hpp"
#include "ui/model/jobs.hpp"

#include <QLockFile>
#include <QTimer>

namespace tarn::ui {

class ScanOpener;

/// Keeps unsaved work in a project file of its own, a few seconds behind, and offers what a crash left there.
/// A lock beside each file tells those of running windows from those of dead ones.
class Autosave : public QObject {
    Q_OBJECT

public:
    Autosave(OpenDocument& document, Jobs& jobs, Notices& notices);

    /// Returns true if the user chose to recover something, which is then being opened.
    bool offerRecovery(QWidget& window, ScanOpener& opener);
    /// The user has saved the work or chosen to lose it.
    void discard();

private:
    void save();

    OpenDocument* document_;
    Notices* notices_;
    JobRunner* runner_;
    QString path_;
    QLockFile lock_;
    QTimer delay_;
    bool failing_ = false;
    bool discarded_ = false;
};

} // namespace tarn::ui
