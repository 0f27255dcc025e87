#include "tests/support/suite.hpp"
#include "tests/ui/window_driver.hpp"

#include <QFileDialog>
#include <QLineEdit>
#include <QPushButton>

namespace tarn::test {
namespace {

/// Does whatever a user could, at random and without waiting for anything to finish.
class Monkey {
public:
    explicit Monkey(unsigned seed) : random_(seed) {
        Volume series({{9, 8, 5}, {3, 3, 3}}, VoxelType::Float32, 12);
        std::ranges::generate(series.writableVoxels<float>(), [this] {
            return random_.chance(0.001) ? NAN : static_cast<float>(random_.between(90, 110));
        });
        const Volume ball = ballPhantom();
        const auto segments = scratch_.write(
            "segments.npy", makeVolume<std::uint8_t>(ball.grid(), [](Index3 v) { return 1 + v[0] / 20; }));
        requests_ = {
            {.image = scratch_.write("ball.nrrd", ball)},
            {.image = scratch_.write("series.nii", series)},
            {.image = scratch_.write("flat.nrrd",
                                     makeVolume<std::int8_t>({{30, 1, 20}}, [](Index3 v) { return v[0] * v[2] % 7; }))},
            {.image = scratch_.write("dot.nrrd", rowOf<double>({1}))},
            {.image = scratch_.writeBytes("broken.nii", "no")},
            {.image = scratch_.path("ball.nrrd"),
             .labels = segments,
             .tree = scratch_.writeBytes("tree.csv", "a,b,affinity\n1,2,0.5\n2,3,0.2\n"),
             .stream = true}};
    }

    void step() {
        if (++stepsInWindow_ > 500 &&
            app_->workspace().jobs.isBusy()) { // Chance alone seldom picks Quit at such a time.
            app_->window().close();
            QTest::qWait(0);
            app_.reset();
            ++quitsDuringRuns;
        }
        if (!app_ || !app_->window().isVisible()) {
            app_.reset(); // Like quitting: whatever is running has to stop.
            app_ = std::make_unique<WindowDriver>();
            app_->handleEveryDialog([this](QWidget& dialog) { answer(dialog); });
            stepsInWindow_ = 0;
        }
        const int roll = random_.between(0, 99);
        if (roll < 2 || (roll < 50 && !app_->workspace().document.isOpen())) {
            app_->window().opener().open(requests_[random_.chance(0.4) ? 0 : pick(requests_)]);
        } else if (roll < 45) {
            triggerAnAction();
        } else if (roll < 85) {
            useTheMouse();
        } else {
            changeAControl(app_->window());
        }
        stepsDuringRuns += app_->workspace().jobs.isBusy() ? 1 : 0;
        QTest::qWait(random_.chance(0.1) ? 10 : 0);
    }

    /// Whatever has happened, the document can be undone to its start.
    void unwind() {
        QVERIFY2(app_->waitUntilIdle(), qPrintable(app_->workspace().jobs.computations().title()));
        while (app_->workspace().document.isOpen() && app_->workspace().document.content().undoName()) {
            app_->workspace().document.undo();
        }
        QVERIFY(app_->waitUntilIdle());
    }

    [[nodiscard]] bool hasGotRound() const {
        return triggered.size() > 80 && quitsDuringRuns >= 5 && stepsDuringRuns > 200;
    }

    std::set<QString> triggered;
    int quitsDuringRuns = 0;
    int stepsDuringRuns = 0;

private:
    template <class List>
    std::size_t pick(const List& list) {
        return random_.between(0, static_cast<int>(list.size()) - 1);
    }

    void triggerAnAction() {
        auto actions = app_->window().findChildren<QAction*>(Qt::FindDirectChildrenOnly);
        // The sample scan and the comparison of queues would only make it slow.
        actions.removeIf([](const QAction* action) {
            return !action->isEnabled() || action->objectName() == "openSample" ||
                   action->objectName() == "compareQueues";
        });
        QAction* const action = actions[pick(actions)];
        triggered.insert(action->objectName());
        action->trigger();
    }

    void useTheMouse() {
        const QString name = std::array{"axialView", "coronalView", "sagittalView", "sceneView"}[random_.between(0, 3)];
        const QWidget& view = app_->find<QWidget>(name);
        if (!view.isVisible()) {
            return;
        }
        std::vector<QPoint> path(random_.between(1, 4));
        std::ranges::generate(path, [&] {
            return QPoint(random_.between(-20, view.width() + 20), random_.between(-20, view.height() + 20));
        });
        if (random_.chance(0.15)) {
            app_->wheel(name, random_.between(-3, 3), random_.chance(0.3) ? Qt::ControlModifier : Qt::NoModifier);
        } else {
            app_->dragPixels(
                name,
                std::array{Qt::LeftButton, Qt::LeftButton, Qt::RightButton, Qt::MiddleButton}[random_.between(0, 3)],
                path);
        }
    }

    void changeAControl(const QWidget& parent) {
        auto controls = parent.findChildren<QWidget*>();
        controls.removeIf([](const QWidget* control) {
            return !control->isVisible() || !control->isEnabled() || control->objectName() == "device" ||
                   std::ranges::none_of(
                       std::array{"QComboBox", "QSlider", "QAbstractSpinBox", "QTableView", "QTreeView"},
                       [&](const char* kind) { return control->inherits(kind); });
        });
        if (!controls.isEmpty()) {
            QTest::keyClick(controls[pick(controls)],
                            std::array{Qt::Key_Up, Qt::Key_Down, Qt::Key_Down, Qt::Key_End}[random_.between(0, 3)]);
        }
    }

    void answer(QWidget& widget) {
        auto& dialog = dynamic_cast<QDialog&>(widget);
        if (auto* const box = qobject_cast<QMessageBox*>(&dialog)) {
            box->buttons()[pick(box->buttons())]->click();
        } else if (auto* const files = qobject_cast<QFileDialog*>(&dialog); files != nullptr && random_.chance(0.8)) {
            chooseAFile(*files);
        } else {
            changeAControl(dialog);
            const auto buttons = dialog.findChildren<QPushButton*>();
            files == nullptr&& random_.chance(0.8) && std::ranges::all_of(buttons, &QWidget::isEnabled)
                ? dialog.accept()
                : dialog.reject();
        }
    }

    void chooseAFile(QFileDialog& dialog) {
        const QStringList existing = scratch_.entries();
        const bool saving = dialog.acceptMode() == QFileDialog::AcceptSave;
        dialog.selectNameFilter(dialog.nameFilters().value(pick(dialog.nameFilters() + QStringList{""})));
        dialog.findChild<QLineEdit*>("fileNameEdit")
            ->setText(scratch_.qtPath(saving ? QString("saved%1").arg(++files_) : existing[pick(existing)]));
        static_cast<QDialog&>(dialog).done(QDialog::Accepted); // accept() would refuse some names, and stay open.
    }

    Random random_;
    Scratch scratch_;
    std::vector<ui::OpenRequest> requests_;
    int files_ = 0;
    int stepsInWindow_ = 0;
    std::unique_ptr<WindowDriver> app_;
};

} // namespace

class RandomActionsTest : public Suite {
    Q_OBJECT

private slots:
    /// TARN_RANDOM_SEED chooses other steps.
    void survivesThousandsOfOperations() {
        Monkey monkey(qEnvironmentVariableIntValue("TARN_RANDOM_SEED"));
        // What is enabled depends on what has finished, so a seed does not fix how long it takes to get round.
        for (int step = 0; step < 3000 || (step < 12'000 && !monkey.hasGotRound()); ++step) {
            monkey.step();
        }
        monkey.unwind();
        QVERIFY2(monkey.hasGotRound(), qPrintable(QString("%1 actions, %2 quits and %3 steps during runs")
                                                      .arg(monkey.triggered.size())
                                                      .arg(monkey.quitsDuringRuns)
                                                      .arg(monkey.stepsDuringRuns)));
    }
};

TARN_SUITE("random_actions", RandomActionsTest)

} // namespace tarn::test

#include "random_actions_test.moc"
