#include "ui/features/files/case_work.hpp"

#include "core/document/object_editing.hpp"
#include "core/volume/error.hpp"
#include "core/volume/text.hpp"
#include "ui/features/files/case_loader.hpp"
#include "ui/features/files/files.hpp"
#include "ui/model/marker_choices.hpp"

#include <QApplication>
#include <QJsonDocument>
#include <QScopedValueRollback>

namespace tarn::ui {
namespace {

/// A window in the units of one MRI means nothing for the next.
QJsonObject viewToCarry(const std::string& view, bool withContrast) {
    const QJsonObject all = QJsonDocument::fromJson(QByteArray::fromStdString(view)).object();
    QJsonObject kept;
    for (const char* const key :
         {"brushSize", "paintOver", "hidden", "maximised", "volumePreset", "sceneView", "contrast"}) {
        kept[key] = all[key];
    }
    if (!withContrast) {
        kept.remove("contrast");
    }
    return kept;
}

} // namespace

CaseWork::CaseWork(OpenDocument& document, const Crosshair& crosshair, const Display& display, Jobs& jobs,
                   Notices& notices, ActionRegistry& actions, FileExporter& exporter, ScanOpener& opener,
                   ScanOpener::Guard guard)
    : document_(&document), display_(&display), jobs_(&jobs), notices_(&notices), actions_(&actions),
      exporter_(&exporter), opener_(&opener), guard_(std::move(guard)), reader_(&jobs.addRunner()),
      writer_(&jobs.addRunner()), questions_(actions.window()), proposer_(jobs) {
    addCaseActions(*this, jobs, notices, actions);
    connect(&opener, &ScanOpener::casesWanted, this, [this](const std::filesystem::path& list) { open(list); });
    connect(&document, &OpenDocument::opened, this, [this] {
        if (!isSwitching_) {
            end();
        }
    });
    connect(&document, &OpenDocument::changed, this, &CaseWork::countTime);
    connect(&crosshair, &Crosshair::probeMoved, this, &CaseWork::countTime);
}

void CaseWork::open(const std::filesystem::path& list, std::optional<SegmentationMethod> method) {
    firstMethod_ = method;
    jobs_->files().enqueue(tr("Reading the cases"), [this, list](Progress& progress) {
        return [this, cases = loadCaseList(list, progress)] { guard_([this, cases] { begin(cases); }); };
    });
}

std::unique_ptr<CaseBook> CaseWork::openBook(const CaseList& list) {
    return std::make_unique<CaseBook>(list, *writer_, *notices_,
                                      [this](const std::string& computer) { return questions_.mayTakeOver(computer); });
}

void CaseWork::adoptBook(std::unique_ptr<CaseBook> book) {
    book_ = std::move(book);
    connect(book_.get(), &CaseBook::changed, this, &CaseWork::changed);
    passedOver_ = book_->list().notices;
    if (looksLikeCaseList(book_->list().source)) {
        opener_->remember(book_->list().source);
    }
}

void CaseWork::begin(const CaseList& list) {
    if (book_) {
        document_->close();
    }
    std::unique_ptr<CaseBook> book;
    try {
        book = openBook(list);
    } catch (const Error& error) {
        emit notices_->failed(QString::fromUtf8(error.what()));
        return;
    }
    document_->close();
    adoptBook(std::move(book));
    wantedByName_ = false;
    wanted_ = book_->firstToDo(0, {}).value_or(0);
    proceed();
}

QJsonObject CaseWork::bookmark() const {
    if (!current_) {
        return {};
    }
    return {{"list", pathAsText(toQt(book_->list().source))}, {"id", toQt(book_->list().cases[*current_].id)}};
}

void CaseWork::resume(const QJsonObject& bookmark, std::filesystem::file_time_type keptAt) {
    if (bookmark.isEmpty()) {
        return;
    }
    try {
        Progress unwatched;
        const CaseList list = loadCaseList(toPath(pathFromText(bookmark["list"].toString())), unwatched);
        const auto each = std::ranges::find(list.cases, bookmark["id"].toString().toStdString(), &Case::id);
        std::error_code unknown;
        const std::filesystem::path scan = fileOf(document_->scan().path);
        // The file in a folder goes by its own name.
        const auto isItsImage = [&](const std::filesystem::path& path) {
            return std::filesystem::equivalent(fileOf(each->image), path, unknown);
        };
        if (each == list.cases.end() || document_->scan().isStandIn ||
            (!isItsImage(scan) && !isItsImage(scan.parent_path()))) {
            throw FileError(list.source, "it no longer has this scan as " + bookmark["id"].toString().toStdString());
        }
        adoptBook(openBook(list));
        if (std::filesystem::last_write_time(each->output, unknown) > keptAt) {
            passedOver_.push_back(each->id +
                                  " has been saved since this work was kept, and finishing it would replace that.");
        }
        enter(each - list.cases.begin(), {});
    } catch (const Error& error) {
        emit notices_->noticed(
            tr("The work is recovered, but not as a part of its list. %1.").arg(QString::fromUtf8(error.what())));
    }
}

void CaseWork::end() {
    reader_->cancel();
    proposer_.cancel();
    book_.reset();
    current_.reset();
    wanted_.reset();
    reading_.reset();
    asInFiles_.reset();
    unreadable_.clear();
    passedOver_.clear();
    sinceGoingOn_.invalidate();
    questions_ = CaseQuestions(actions_->window());
    emit changed();
}

void CaseWork::save(const std::function<void()>& then) {
    const std::filesystem::path output = book_->list().cases[*current_].output;
    try {
        book_->requireStillOurs();
        if (book_->list().hasImage(output)) {
            throw FileError(output, "this is a scan of the list; give the case another output");
        }
    } catch (const FileError& error) {
        emit notices_->failed(QString::fromUtf8(error.what()));
        return;
    }
    if (!questions_.mayWrite(book_->list(), output) || !mayFlatten(output, *document_, *actions_)) {
        return;
    }
    const auto write = [](const std::filesystem::path& path, const Scan& scan, const Worksheet& sheet,
                          Progress& progress) {
        std::error_code ignored; // Writing gives the cause.
        std::filesystem::create_directories(path.parent_path(), ignored);
        writeObjects(path, scan, sheet, progress);
    };
    const auto token = std::make_shared<bool>();
    saveInProgress_ = token;
    exporter_->exportSheet(
        {.title = {}, .suffix = {}, .extensions = {}, .path = output}, write,
        [this, then, token](const std::filesystem::path&, const Worksheet& saved) {
            saveInProgress_.reset();
            asInFiles_ = saved;
            document_->markSaved({}, saved);
            book_->change(*current_, [this](CaseState& state) { state.scanChecksum = document_->scan().checksum; });
            then();
        });
}

void CaseWork::afterSavingChanges(const std::function<void()>& then) {
    if (!current_ || isOnTheWay()) {
        return;
    }
    const Worksheet& now = document_->sheet();
    const bool isAsInFiles = asInFiles_ && now.objects == asInFiles_->objects && now.table == asInFiles_->table &&
                             now.markerRuns == asInFiles_->markerRuns && now.waitingPrompts.empty();
    isAsInFiles && !document_->content().isUnsaved() ? then() : save(then);
}

bool CaseWork::isRepeatedKey() {
    const bool isUntouched = document_->sheet() == asInFiles_;
    if (!isUntouched || !sinceGoingOn_.isValid() ||
        sinceGoingOn_.elapsed() >= qint64{2} * QApplication::doubleClickInterval()) {
        return false;
    }
    sinceGoingOn_.start(); // A remote desktop sends a key that is held as separate presses.
    emit notices_->confirmed(
        tr("%1 has only just been opened, so it was not marked.").arg(toQt(book_->list().cases[*current_].id)));
    return true;
}

void CaseWork::finish(CaseState::Status status) {
    if (isOnTheWay() || (status != CaseState::Status::ToDo && isRepeatedKey())) {
        return;
    }
    const auto markAndGoOn = [this, status] {
        countTime();
        book_->change(*current_, [status](CaseState& state) { state.status = status; });
        goOn();
    };
    if (status != CaseState::Status::Done) {
        afterSavingChanges(markAndGoOn);
        return;
    }
    document_->finishPrompts();
    const LabelStyles ofCase = labelsOfCase(document_->sheet());
    const LabelStyles& ofList = book_->list().labels.styles;
    const auto finishing =
        questions_.howToFinish(book_->list().cases[*current_].id, ofList.empty() ? ofCase : ofList, document_->sheet());
    if (finishing != CaseQuestions::Finishing::Cancelled) {
        document_->edit(tr("Accept Carried Objects"),
                        [](Worksheet& sheet) { sheet.objects.markAllReviewed(sheet.maskFrame()); });
        save([=, this] {
            learnLabels(ofCase, finishing);
            markAndGoOn();
        });
    }
}

void CaseWork::learnLabels(const LabelStyles& ofCase, CaseQuestions::Finishing finishing) {
    LabelStyles styles = book_->list().labels.styles;
    const bool takesNewOnes = styles.empty() || finishing == CaseQuestions::Finishing::AddingItsLabels;
    for (const auto& [label, style] : ofCase) {
        const auto known = styles.find(label);
        if (known == styles.end() ? takesNewOnes
                                  : known->second.name == style.name || isDefaultName(known->second.name)) {
            styles[label] = style;
        }
    }
    book_->setLabels(styles);
}

void CaseWork::goTo(std::size_t index) {
    if (index != current_) {
        afterSavingChanges([this, index] {
            wanted_ = index;
            wantedByName_ = true;
            proceed();
        });
    }
}

std::optional<std::size_t> CaseWork::nextToDo() const {
    std::set passed = unreadable_;
    if (current_) {
        passed.insert(*current_);
    }
    return book_->firstToDo(current_.value_or(0), passed);
}

void CaseWork::goOn() {
    wanted_ = nextToDo();
    wantedByName_ = false;
    if (wanted_) {
        proceed();
        return;
    }
    passedOver_.push_back("No other case is left to do: " + countText(book_->countOf(CaseState::Status::Done)) +
                          " done, " + countText(book_->countOf(CaseState::Status::Flagged)) + " flagged, " +
                          countText(unreadable_.size()) +
                          " unreadable. File > Cases > Export Data Set writes those that are done.");
    notices_->notify(std::exchange(passedOver_, {}));
}

void CaseWork::read(std::size_t index) {
    reading_ = {index};
    reader_->supersede(tr("Reading a case"), [this, index, list = book_->list()](Progress& progress) {
        Reading read{index};
        try {
            read.loaded = std::make_shared<LoadedDocument>(loadCase(list, list.cases[index], progress));
        } catch (const Cancelled&) {
            throw;
        } catch (const std::exception& error) {
            read.problem = singleLine(error.what());
        }
        return [this, read] {
            reading_ = read;
            if (read.loaded && wanted_ != read.index) {
                if (const Workbook& next = *read.loaded->document;
                    CaseProposer::isWanted(book_->list(), read.index, next.sheet())) {
                    proposer_.prepare(book_->list(), read.index, next.sheet().imageOf(next.image().scan().volume));
                }
            }
            proceed();
        };
    });
}

void CaseWork::proceed() {
    constexpr std::size_t kMostTold = 3;
    if (!wanted_) {
        return;
    }
    const std::size_t index = *wanted_;
    if (!reading_ || reading_->index != index) {
        read(index);
    }
    if (!reading_->loaded && !reading_->problem) {
        emit notices_->confirmed(tr("Reading %1…").arg(toQt(book_->list().cases[index].id)));
        return;
    }
    const Reading read = *std::exchange(reading_, std::nullopt);
    wanted_.reset();
    book_->change(index, [&](CaseState& state) { state.problem = read.problem.value_or(""); });
    if (read.loaded) {
        unreadable_.erase(index);
        // Strokes may have been made since the case was saved.
        guard_([this, read, id = document_->id()] {
            if (id == document_->id()) {
                show(read.index, *read.loaded);
            }
        });
        return;
    }
    unreadable_.insert(index);
    if (wantedByName_) {
        emit notices_->failed(toQt(*read.problem));
        return;
    }
    if (passedOver_.size() < kMostTold) {
        passedOver_.push_back("Passed over " + book_->list().cases[index].id + ", " + *read.problem + '.');
    }
    goOn();
}

void CaseWork::prepare(LoadedDocument& loaded) const {
    Worksheet sheet = loaded.document->sheet();
    ListLabels labels = book_->list().labels;
    if (labels.styles.empty() && current_ && !sheet.hasLabels()) { // No case is finished yet, and names cannot mislead.
        labels.styles = labelsOfCase(document_->sheet());
    }
    std::ranges::copy(fitToList(sheet, labels, loaded.labelsWereMasks ? Numbers::MeanNothing : Numbers::Count),
                      std::back_inserter(loaded.notices));
    chooseMethod(sheet.settings,
                 current_ ? document_->sheet().settings.method : firstMethod_.value_or(preferredMethod()));
    loaded.document->amend(sheet);
    loaded.document->markSaved({}, loaded.document->sheet());
}

void CaseWork::show(std::size_t index, LoadedDocument& loaded) {
    countTime();
    const std::string view = current_ ? document_->viewState() : "{}";
    const bool showedCt = current_ && display_->looksLikeCt();
    const bool wentOn = current_ && !wantedByName_;
    const QString folder = exporter_->lastFolder();
    prepare(loaded);
    {
        const QScopedValueRollback switching(isSwitching_, true);
        current_.reset();
        document_->open(std::move(loaded.document), loaded.intensities);
    }
    asInFiles_ = document_->sheet();
    QJsonObject carried = viewToCarry(view, showedCt && display_->looksLikeCt());
    if (const LabelStyles& ofList = book_->list().labels.styles; !ofList.empty()) {
        carried["activeObject"] = qint64{ofList.begin()->first};
    }
    document_->restoreViewState(QJsonDocument(carried).toJson().toStdString());
    std::ranges::copy(loaded.notices, std::back_inserter(passedOver_));
    enter(index, folder);
    wentOn ? sinceGoingOn_.start() : sinceGoingOn_.invalidate();
}

void CaseWork::propose() {
    if (casesToLearnFrom(book_->list(), *current_).empty()) {
        emit notices_->noticed(tr("No other case is done yet, so there is nothing to propose from."));
        return;
    }
    document_->finishPrompts();
    const Worksheet sheet = document_->sheet();
    proposer_.deliver(book_->list(), *current_, document_->scan().volume.frame(sheet.frame),
                      [this, sheet](const CaseProposal& proposal) { offer(proposal, sheet); });
}

void CaseWork::offer(const CaseProposal& proposal, const Worksheet& askedFor) {
    const Worksheet now = document_->sheet();
    if (isOnTheWay() || now.frame != askedFor.frame) {
        return;
    }
    if (now.objects != askedFor.objects || now.markerRuns != askedFor.markerRuns || !now.waitingPrompts.empty()) {
        emit notices_->advised({tr("A proposal is ready, but you have begun this case yourself."),
                                {},
                                tr("Add What Is Missing"),
                                [this, proposal] {
                                    document_->finishPrompts();
                                    offer(proposal, document_->sheet());
                                }});
        return;
    }
    std::vector<std::string> told;
    document_->edit(tr("Propose Labels"), [&](Worksheet& sheet) { told = adoptProposal(sheet, proposal); });
    if (now == asInFiles_) {
        // It is no work of the user's, and must not be saved as the case's labels because they have passed by.
        asInFiles_ = document_->sheet();
        document_->markSaved({}, document_->sheet());
        sinceGoingOn_.start();
    }
    if (told.empty()) {
        emit notices_->confirmed(tr("The proposal has nothing that this case lacks"));
    }
    std::ranges::copy(told, std::back_inserter(passedOver_));
    notices_->notify(std::exchange(passedOver_, {}));
}

void CaseWork::enter(std::size_t index, const QString& exportFolder) {
    current_ = index;
    sinceActivity_.start();
    exporter_->suggest(toQt(book_->list().cases[index].id).replace('/', '_'), exportFolder);
    if (CaseProposer::isWanted(book_->list(), index, document_->sheet()) && document_->sheet() == asInFiles_) {
        propose();
    }
    notices_->notify(std::exchange(passedOver_, {}));
    emit changed();
    if (const auto next = nextToDo()) {
        read(*next);
    }
}

void CaseWork::countTime() {
    constexpr double kLongestPause = 120; // After that, the user is taken to have left.
    if (current_) {
        book_->addTime(*current_, std::min(static_cast<double>(sinceActivity_.restart()) / 1000, kLongestPause));
    }
}

} // namespace tarn::ui
