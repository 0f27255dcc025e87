#include "ui/jobs/job_runner.hpp"

#include "core/volume/error.hpp"

#include <sys/resource.h>
#include <unistd.h>

namespace tarn::ui {

JobRunner::JobRunner() {
    worker_.setMaxThreadCount(1);
}

JobRunner::~JobRunner() {
    blockSignals(true);
    cancel();
    worker_.waitForDone();
}

void JobRunner::enqueue(const QString& title, Work work) {
    const auto job = jobs_.emplace_back(std::make_shared<Job>());
    job->title = title;
    worker_.start([this, job, work = std::move(work)] {
        const auto failure = [&](const QString& message) -> Finish {
            return [this, message] {
                lastJob_.reset();
                emit failed(message);
            };
        };
        Finish finish;
        try {
            job->progress.throwIfCancelled();
            finish = work(job->progress);
        } catch (const Cancelled&) {
            return;
        } catch (const std::bad_alloc&) {
            finish = failure(tr("%1 stopped: not enough memory.").arg(job->title));
        } catch (const FileError& error) {
            finish = failure(QString::fromUtf8(error.what()));
        } catch (const std::exception& error) {
            finish = failure(tr("%1 stopped: %2.").arg(job->title, QString::fromUtf8(error.what())));
        }
        job->progress.end();
        QMetaObject::invokeMethod(this, [this, job, finish] { complete(job, finish); }, Qt::QueuedConnection);
    });
    emit changed();
}

void JobRunner::supersede(const QString& title, Work work) {
    cancel(title);
    enqueue(title, std::move(work));
}

void JobRunner::cancel(const QString& title) {
    for (const auto& job : jobs_) {
        if (title.isEmpty() || job->title == title) {
            job->progress.cancel();
        }
    }
    if (std::erase_if(jobs_, [](const auto& job) { return job->progress.isCancelled(); }) > 0) {
        emit changed();
    }
}

QString JobRunner::title() const {
    return shownJob() != nullptr ? shownJob()->title : QString();
}

Progress::Snapshot JobRunner::progress() const {
    return shownJob() != nullptr ? shownJob()->progress.snapshot() : Progress::Snapshot();
}

void JobRunner::complete(const std::shared_ptr<Job>& job, const Finish& finish) {
    if (job->progress.isCancelled()) {
        return;
    }
    std::erase(jobs_, job);
    lastJob_ = job;
    if (finish) {
        finish();
    }
    emit changed();
}

void lowerThreadPriority() {
    constexpr int kNiceness = 12;
    setpriority(PRIO_PROCESS, static_cast<id_t>(gettid()), kNiceness); // Linux keeps it for each thread.
}

} // namespace tarn::ui
