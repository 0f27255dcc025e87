#include "ui/features/files/case_book.hpp"

#include "core/volume/error.hpp"
#include "ui/model/qt_conversions.hpp"

namespace tarn::ui {

CaseBook::CaseBook(CaseList list, JobRunner& writer)
    : list_(std::move(list)), lock_(toQt(list_.record) + ".lock"), writer_(&writer) {
    lock_.setStaleLockTime(0); // Stale only if its process is gone.
    if (!lock_.tryLock()) {
        throw FileError(list_.record, lock_.error() == QLockFile::LockFailedError
                                          ? "another window is working through this list"
                                          : "cannot be written; copy the list to a folder that you may write to");
    }
    record_ = readCaseRecord(list_.record);
    for (const Case& each : list_.cases) {
        record_.try_emplace(each.id);
    }
    delay_.setSingleShot(true);
    delay_.setInterval(5000);
    connect(&delay_, &QTimer::timeout, this, &CaseBook::save);
}

CaseBook::~CaseBook() {
    const bool isBehind = delay_.isActive() || writer_->isBusy();
    writer_->cancel();
    writer_->waitForWorker();
    try {
        if (isBehind) {
            writeCaseRecord(list_.record, record_);
        }
    } catch (const Error& error) {
        qWarning("%s", error.what());
    }
}

std::size_t CaseBook::countOf(CaseState::Status status) const {
    return std::ranges::count(list_.cases, status, [this](const Case& each) { return record_.at(each.id).status; });
}

std::optional<std::size_t> CaseBook::firstToDo(std::size_t index, const std::set<std::size_t>& passed) const {
    for (std::size_t step = 0; step < size(); ++step) {
        if (const std::size_t at = (index + step) % size();
            stateOf(at).status == CaseState::Status::ToDo && !passed.contains(at)) {
            return at;
        }
    }
    return std::nullopt;
}

void CaseBook::change(std::size_t index, const std::function<void(CaseState&)>& edit) {
    const CaseState before = stateOf(index);
    edit(record_.at(list_.cases[index].id));
    if (stateOf(index) != before) {
        save();
        emit changed();
    }
}

void CaseBook::addTime(std::size_t index, double seconds) {
    record_.at(list_.cases[index].id).seconds += seconds;
    if (!delay_.isActive()) {
        delay_.start();
    }
}

void CaseBook::save() {
    delay_.stop();
    writer_->supersede(tr("Noting the progress"), [path = list_.record, record = record_](Progress&) {
        writeCaseRecord(path, record);
        return JobRunner::Finish();
    });
}

} // namespace tarn::ui
