#pragma once

#include "core/io/cases/case_list.hpp"
#include "core/io/cases/case_record.hpp"
#include "ui/model/job_runner.hpp"

#include <QLockFile>
#include <QTimer>

#include <set>

namespace tarn::ui {

/// An open list of cases and how far each has come. It keeps the record on disk, and other windows away from it.
class CaseBook : public QObject {
    Q_OBJECT

public:
    /// `writer` is this one's alone. Throws FileError if the record is in use, or cannot be read or written.
    CaseBook(CaseList list, JobRunner& writer);
    ~CaseBook() override;

    [[nodiscard]] const CaseList& list() const { return list_; }
    [[nodiscard]] std::size_t size() const { return list_.cases.size(); }
    [[nodiscard]] const CaseState& stateOf(std::size_t index) const { return record_.at(list_.cases[index].id); }
    [[nodiscard]] std::size_t countOf(CaseState::Status status) const;
    /// The first that is to do from `index` on, and then from the start, without those in `passed`.
    [[nodiscard]] std::optional<std::size_t> firstToDo(std::size_t index, const std::set<std::size_t>& passed) const;

    /// It is on disk a moment later.
    void change(std::size_t index, const std::function<void(CaseState&)>& edit);
    /// This may take some seconds to get there.
    void addTime(std::size_t index, double seconds);

signals:
    void changed();

private:
    void save();

    CaseList list_;
    QLockFile lock_;
    CaseRecord record_;
    JobRunner* writer_;
    QTimer delay_;
};

} // namespace tarn::ui
