#include "ui/tools/navigation_tools.hpp"

#include "ui/shell/workspace.hpp"
#include "ui/views/slice_view.hpp"

namespace tarn::ui {
namespace {

class CrosshairTool : public Tool {
public:
    explicit CrosshairTool(Workspace& workspace) : workspace_(&workspace) {}

    void press(const Pointer& pointer) override {
        anchor_ = last_ = pointer.position;
        drag(pointer);
        if (const Index3 voxel = nearestVoxel(pointer.voxel);
            pointer.button == Qt::LeftButton && workspace_->grid().extent.contains(voxel)) {
            emit workspace_->voxelPicked(voxel, pointer.modifiers);
        }
    }

    void drag(const Pointer& pointer) override {
        if (pointer.button == Qt::LeftButton) {
            workspace_->moveCrosshair(nearestVoxel(pointer.voxel));
        } else {
            pointer.view.zoom(std::exp((last_.y() - pointer.position.y()) / 120), anchor_);
            last_ = pointer.position;
        }
    }

private:
    Workspace* workspace_;
    QPointF anchor_;
    QPointF last_;
};

class ContrastTool : public Tool {
public:
    explicit ContrastTool(Workspace& workspace) : workspace_(&workspace) {}

    void press(const Pointer& pointer) override {
        start_ = pointer.position;
        startContrast_ = workspace_->display().contrast;
    }

    /// Both moves are relative to the window, so that they feel the same for any kind of scan.
    void drag(const Pointer& pointer) override {
        const QPointF moved = (pointer.position - start_) / 250;
        const double width = startContrast_.width() * std::exp(moved.x());
        const double level = startContrast_.centre() + startContrast_.width() * moved.y();
        workspace_->setDisplay(&DisplaySettings::contrast, {level - width / 2, level + width / 2});
    }

    [[nodiscard]] QCursor cursor() const override { return Qt::SizeAllCursor; }

private:
    Workspace* workspace_;
    QPointF start_;
    ValueRange startContrast_;
};

} // namespace

void addNavigationTools(ToolBox& tools, Workspace& workspace) {
    tools.add({.id = "crosshairTool",
               .text = QObject::tr("&Crosshair"),
               .icon = "crosshair",
               .tip = QObject::tr("Left drag moves the crosshair. Right drag zooms."),
               .worksStreamed = true},
              std::make_unique<CrosshairTool>(workspace));
    tools.add({.id = "contrastTool",
               .text = QObject::tr("Co&ntrast"),
               .icon = "contrast",
               .tip = QObject::tr("Drag sideways for the window, up and down for the level."),
               .worksStreamed = true},
              std::make_unique<ContrastTool>(workspace));
}

} // namespace tarn::ui
