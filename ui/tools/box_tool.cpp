#include "ui/tools/box_tool.hpp"

#include "ui/shell/workspace.hpp"
#include "ui/views/slice_view.hpp"

namespace tarn::ui {
namespace {

void removeBox(Workspace& workspace) {
    workspace.edit(QObject::tr("Remove Box"), [](Annotation& a) { a.settings.box.reset(); });
}

/// A drag sets the two axes that the view shows. The third keeps its range, for another view to set.
class BoxTool : public Tool {
public:
    explicit BoxTool(Workspace& workspace) : workspace_(&workspace) {}

    void press(const Pointer& pointer) override {
        workspace_->beginGesture();
        corner_ = workspace_->grid().extent.clamp(nearestVoxel(pointer.voxel));
        if (pointer.button == Qt::RightButton) {
            removeBox(*workspace_);
        }
    }

    void drag(const Pointer& pointer) override {
        const Extent& extent = workspace_->grid().extent;
        const Index3 opposite = extent.clamp(nearestVoxel(pointer.voxel));
        if (pointer.button != Qt::LeftButton || opposite == corner_) {
            return;
        }
        workspace_->edit(QObject::tr("Box"), [&, normal = pointer.view.plane().normalAxis()](Annotation& a) {
            const Box before = a.settings.box.value_or(Box::of(extent));
            Box& box = a.settings.box.emplace();
            box.include(corner_);
            box.include(opposite);
            box.lower[normal] = before.lower[normal];
            box.upper[normal] = before.upper[normal];
        });
    }

    void release() override { workspace_->endGesture(); }

private:
    Workspace* workspace_;
    Index3 corner_{};
};

} // namespace

void addBoxTool(ToolBox& tools, Workspace& workspace, ActionRegistry& actions) {
    tools.add({.id = "boxTool",
               .text = QObject::tr("Bo&x"),
               .icon = "box",
               .tip = QObject::tr(
                   "Drag around the organ in two views to segment only there. The right button removes the box.")},
              std::make_unique<BoxTool>(workspace));
    actions.add(Menu::Edit, {.id = "removeBox", .text = QObject::tr("Remove &Box")},
                [&workspace] { removeBox(workspace); });
}

} // namespace tarn::ui
