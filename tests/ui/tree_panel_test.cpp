#include "tests/support/cli.hpp"
#include "tests/support/suite.hpp"
#include "tests/ui/window_driver.hpp"
#include "ui/features/tree/tree.hpp"
#include "ui/features/tree/tree_model.hpp"
#include "ui/surfaces/surfaces.hpp"
#include "ui/views/performance_overlay.hpp"
#include "ui/views/scene_view.hpp"

#include <QAbstractItemModelTester>
#include <QComboBox>
#include <QLineEdit>
#include <QSpinBox>
#include <QTreeView>

namespace tarn::test {

class TreePanelTest : public Suite {
    Q_OBJECT

    std::unique_ptr<Scratch> scratch_;
    std::unique_ptr<WindowDriver> app_;

    /// Four cells in a row, ten voxels wide. The walls between them have the affinities 0.6, 0.3 and 0.8.
    static Volume boundaryMap() {
        return makeVolume<float>(
            {{40, 20, 6}}, [](Index3 v) { return v[0] % 10 == 9 ? std::array{0.4F, 0.7F, 0.2F, 0.0F}[v[0] / 10] : 0; });
    }

    [[nodiscard]] ui::TreeBrowser& browser() const { return app_->workspace().tree; }
    [[nodiscard]] QTreeView& view() const { return app_->find<QTreeView>("segmentTree"); }
    [[nodiscard]] int count() const { return app_->find<QSpinBox>("segmentCount").value(); }

    void buildTree() const {
        app_->press("F7");
        app_->handleNextDialog([](QWidget& dialog) {
            dialog.findChild<QComboBox*>("hierarchyInput")->setCurrentIndex(1);
            dynamic_cast<QDialog&>(dialog).accept();
        });
        app_->click("buildTreeButton");
        QVERIFY(app_->waitUntilIdle());
    }

    void clickCell(int cell, Qt::KeyboardModifiers modifiers = {}) const {
        ui::SliceView& axial = app_->view("axialView");
        QTest::mouseClick(&axial, Qt::LeftButton, modifiers, axial.toPosition({10.0 * cell - 6, 5, 3}).toPoint());
        QVERIFY(app_->waitUntilIdle());
    }

    void act(const QString& keys) const {
        app_->press(keys);
        QVERIFY(app_->waitUntilIdle());
    }

    /// The label of each cell in a file.
    [[nodiscard]] std::vector<double> cells(const std::string& name) const {
        const auto values = valuesOf(scratch_->read(name).volume);
        return {values[4], values[14], values[24], values[34]};
    }

private slots:
    void init() {
        scratch_ = std::make_unique<Scratch>();
        app_ = std::make_unique<WindowDriver>();
        app_->open(boundaryMap());
    }

    void cleanup() { app_.reset(); }

    void buildsCutsSelectsProofreadsAndExports() {
        buildTree();
        const QAbstractItemModelTester tester(view().model());
        QString stages;
        for (const auto& row : app_->find<ui::PerformanceOverlay>("performanceOverlay").rows()) {
            stages += QString::fromStdString(row.name) + '|';
        }
        VERIFY_CONTAINS(stages, "Basins|Region graph|Size merging|Tree|");

        ui::SliceView& axial = app_->view("axialView");
        const auto tint = [&](int cell) {
            return axial.grab().toImage().pixel(axial.toPosition({10.0 * cell - 6, 5, 3}).toPoint());
        };
        QCOMPARE(count(), 4);
        QVERIFY(tint(3) != tint(4));
        const int width = app_->find<QWidget>("thresholdSlider").width();
        app_->dragPixels("thresholdSlider", Qt::LeftButton, {{width - 6, 20}, {width * 8 / 10, 20}});
        QCOMPARE(count(), 3);
        QCOMPARE(tint(3), tint(4));
        app_->dragPixels("thresholdSlider", Qt::LeftButton, {{width * 8 / 10, 20}, {width * 3 / 10, 20}});
        QCOMPARE(count(), 2);

        // From the slices to the tree and the 3D view, and from the tree to the slices.
        clickCell(4);
        QCOMPARE(ui::TreeModel::segmentAt(view().selectionModel()->selectedRows().at(0)), 3U);
        QCOMPARE(app_->find<ui::SceneView>("sceneView").surfaces().labels.labelledVoxels(), 2400U);
        act("]");
        QCOMPARE(app_->find<ui::SceneView>("sceneView").surfaces().labels.labelledVoxels(), 4800U);
        act("[");
        app_->chooseFile("exportSelection", scratch_->path("selection.nii"));
        QCOMPARE(cells("selection.nii"), (std::vector<double>{0, 0, 3, 3}));
        const QModelIndex second = dynamic_cast<ui::TreeModel&>(*view().model()).indexOf(2);
        QTest::mouseClick(view().viewport(), Qt::LeftButton, {}, view().visualRect(second.siblingAtColumn(1)).center());
        QCOMPARE(app_->workspace().crosshair.position()[0] / 10, 1);

        clickCell(1);
        clickCell(3, Qt::ControlModifier);
        act("J");
        QCOMPARE(count(), 1);
        clickCell(1);
        clickCell(2, Qt::ControlModifier);
        act("X");
        QCOMPARE(count(), 2);
        app_->chooseFile("exportCut", scratch_->path("cut.nii"));
        QCOMPARE(cells("cut.nii"), (std::vector<double>{1, 2, 2, 2}));
        QVERIFY(app_->window().isWindowModified());
        app_->chooseFile("exportSegments", scratch_->path("segments.nrrd"));
        app_->chooseFile("exportTree", scratch_->path("tree.csv"));
        QCOMPARE(runCli(*scratch_, "cut segments.nrrd --tree tree.csv --affinity 0.5 -o cli.nii").status, 0);
        QCOMPARE(valuesOf(scratch_->read("cli.nii").volume), valuesOf(scratch_->read("cut.nii").volume));

        act("Ctrl+Z");
        act("Ctrl+Z");
        app_->chooseFile("exportCut", scratch_->path("undone.nii"));
        QCOMPARE(cells("undone.nii"), (std::vector<double>{1, 1, 2, 2}));
        app_->chooseFile("exportRegionGraph", scratch_->path("graph.csv"));
        QCOMPARE(scratch_->readBytes("graph.csv"), "a,b,affinity\n3,4,0.8\n1,2,0.6\n2,3,0.3\n");
        act("Ctrl+Z");
        QVERIFY(!browser().hasTree());
    }

    void namesChecksAndTurnsTheSelectionIntoLabelsAndMarkers() {
        buildTree();
        clickCell(2);
        app_->handleNextDialog([](QWidget& dialog) { QTest::keyClicks(dialog.findChild<QLineEdit*>(), "=axon\r"); });
        for (const char* const key : {"Shift+F2", "C", "L", "I"}) {
            act(key);
        }
        clickCell(4);
        act("Shift+I");
        QCOMPARE(app_->annotation().labels.labelledVoxels(), 1200U);
        QCOMPARE((Labels{app_->annotation().markers.at({14, 5, 3}), app_->annotation().markers.at({34, 5, 3})}),
                 (Labels{1, 255}));
        app_->chooseFile("exportNotes", scratch_->path("names.csv"));
        QCOMPARE(scratch_->readBytes("names.csv"), "\ufeffsegment,name,checked\n2,\"'=axon\",1\n");
        for (int step = 0; step < 5; ++step) {
            act("Ctrl+Z");
        }
        QVERIFY(app_->annotation().proofreading == Proofreading() && app_->annotation().labels.empty());
    }

    void browsesAMillionSegmentsFromFiles() {
        const Extent extent(100, 100, 100);
        const auto labels = scratch_->write(
            "segments.nii", makeVolume<Label>({extent}, [&](Index3 v) { return extent.offset(v) + 1; }));
        std::string tree = "a,b,affinity\n";
        for (int a = 1; a < 1'000'000; ++a) {
            tree += std::to_string(a) + ',' + std::to_string(a + 1) + ',' + std::to_string(1 - a * 1e-6) + '\n';
        }
        app_->window().opener().open(
            {.image = labels, .labels = labels, .tree = scratch_->writeBytes("tree.csv", tree)});
        QVERIFY(app_->waitUntilIdle());
        QVERIFY(view().isVisible());
        QCOMPARE(view().model()->rowCount(view().model()->index(0, 0)), 1200);
        app_->press("Ctrl+G");
        QTest::keyClicks(&app_->find<QLineEdit>("segmentSearch"), "765433\r");
        QCOMPARE(app_->workspace().crosshair.position(), (Index3{32, 54, 76}));
        QCOMPARE(view().currentIndex().data(), "765433");
        QVERIFY(view().viewport()->rect().intersects(view().visualRect(view().currentIndex())));
        app_->find<QSpinBox>("segmentCount").setValue(10);
        QCOMPARE(browser().level(), 999'990U);
    }
};

TARN_SUITE("tree_panel", TreePanelTest)

} // namespace tarn::test

#include "tree_panel_test.moc"
