// Takes the manual's pictures from the real window. scripts/screenshots runs it.

#include "core/filters/gaussian.hpp"
#include "core/io/image_files.hpp"
#include "core/volume/resample.hpp"
#include "tests/screenshots/first_run.hpp"
#include "tests/ui/window_driver.hpp"
#include "ui/features/files/files.hpp"
#include "ui/window/start_up.hpp"

#include <QApplication>
#include <QDialog>

#include <iostream>

namespace tarn::test {
namespace {

constexpr auto kHeadScan = "/usr/share/mricron/templates/ch2.nii.gz";

void capture(WindowDriver& app, const std::filesystem::path& file) {
    app.waitUntilIdle();
    app.find<QWidget>("banner").hide();
    app.waitUntilIdle();
    ui::writePng(file, app.window().grab().toImage());
}

void acceptNextDialog(WindowDriver& app) {
    app.handleNextDialog([](QWidget& dialog) { dynamic_cast<QDialog&>(dialog).accept(); });
}

void clickOn(WindowDriver& app, std::initializer_list<Index3> voxels) {
    for (const Index3& voxel : voxels) {
        app.drag("axialView", Qt::LeftButton, {voxel});
        app.waitUntilIdle();
    }
}

void markerWorkflow(const std::filesystem::path& folder) {
    WindowDriver app;
    app.window().opener().open({.image = kHeadScan,
                                .markers = TARN_TEST_SOURCES "/../resources/samples/head-markers.nrrd",
                                .background = 255});
    app.waitUntilIdle();
    app.trigger("segment");
    capture(app, folder / "window.png");

    app.trigger("acceptObject");
    app.trigger("outlineOnly");
    app.trigger("rulerTool");
    app.drag("axialView", Qt::LeftButton, {{22, 80, 90}, {160, 80, 90}});
    app.trigger("wireTool");
    app.hover("axialView", {90, 108, 90}, {});
    app.trigger("maximise");
    app.waitUntilIdle();
    clickOn(app, {{75, 145, 90}, {87, 138, 90}, {86, 112, 90}});
    app.hover("axialView", {76, 133, 90}, {});
    capture(app, folder / "finishing.png");
}

void segmentTree(const std::filesystem::path& folder) {
    WindowDriver app;
    app.window().opener().open({.image = kHeadScan});
    app.waitUntilIdle();
    acceptNextDialog(app);
    app.trigger("buildTree");
    app.waitUntilIdle();
    clickOn(app, {{62, 120, 90}});
    capture(app, folder / "tree.png");
}

/// The head at 4 mm, with smooth noise that changes from frame to frame.
Volume simulatedRun() {
    constexpr std::size_t kFrames = 60;
    Progress progress;
    const Volume head = readScan(kHeadScan, {}, progress).volume;
    Grid grid = head.grid();
    grid.extent = {45, 54, 45};
    grid.spacing = {4, 4, 4};
    const Volume coarse = resample(head, grid, Interpolation::Linear, progress);
    Volume series(grid, VoxelType::Float32, kFrames);
    Random random(1);
    for (std::size_t frame = 0; frame < kFrames; ++frame) {
        const Volume noise =
            gaussianBlur(makeVolume<float>(grid, [&](Index3) { return random.between(-100, 100); }), 6, progress);
        for (std::size_t voxel = 0; voxel < grid.extent.voxelCount(); ++voxel) {
            series.writableVoxels<float>()[frame * grid.extent.voxelCount() + voxel] =
                static_cast<float>(10 * coarse.valueAt(voxel) + noise.valueAt(voxel));
        }
    }
    return series;
}

void parcels(const std::filesystem::path& folder) {
    WindowDriver app;
    app.open(simulatedRun());
    acceptNextDialog(app);
    app.trigger("parcellate");
    app.waitUntilIdle();
    clickOn(app, {{16, 30, 22}});
    capture(app, folder / "parcels.png");
}

} // namespace
} // namespace tarn::test

int main(int argc, char** argv) try {
    const tarn::test::PrivateSettings settings;
    QApplication application(argc, argv);
    tarn::ui::setUpApplication(application);
    const std::filesystem::path folder = tarn::ui::toPath(QApplication::arguments().value(1, "."));
    tarn::test::filmFirstRun(tarn::ui::toPath(QApplication::arguments().value(2, ".")));
    tarn::test::markerWorkflow(folder);
    tarn::test::segmentTree(folder);
    tarn::test::parcels(folder);
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
