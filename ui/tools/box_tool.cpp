#include "ui/tools/tools.hpp"

#include "ui/views/slice_view.hpp"

namespace tarn::ui {
namespace {

void removeBox(OpenDocument& document) {
    document.edit(tr("Remove Box"), [](Annotation& a) { a.settings.box.reset(); });
}

/// A drag sets the two axes that the view shows. The third keeps its range, for another view to set.
class BoxTool : public Tool {
public:
    BoxTool(OpenDocument& document, Notices& notices) : document_(&document), notices_(&notices) {}

    void press(const Pointer& pointer) override {
        document_->beginGesture();
        corner_ = document_->grid().extent.clamp(nearestVoxel(pointer.voxel));
        if (pointer.button == Qt::RightButton) {
            removeBox(*document_);
        }
    }

    void drag(const Pointer& pointer) override {
        const Extent& extent = document_->grid().extent;
        const Index3 opposite = extent.clamp(nearestVoxel(pointer.voxel));
        if (pointer.button != Qt::LeftButton || opposite == corner_ || !checkStraight(pointer.view, *notices_)) {
            return;
        }
        document_->edit(tr("Box"), [&, normal = pointer.view.plane().normalAxis()](Annotation& a) {
            const Box before = a.settings.box.value_or(Box::of(extent));
            Box& box = a.settings.box.emplace();
            box.include(corner_);
            box.include(opposite);
            box.lower[normal] = before.lower[normal];
            box.upper[normal] = before.upper[normal];
        });
    }

    void release() override { document_->endGesture(); }

private:
    OpenDocument* document_;
    Notices* notices_;
    Index3 corner_{};
};

} // namespace

void addBoxTool(ToolBox& tools, OpenDocument& document, Notices& notices, ActionRegistry& actions) {
    tools.add(
        {.id = "boxTool",
         .text = tr("Bo&x"),
         .icon = "box",
         .tip = tr("Drag around the organ in two views to segment only there. The right button removes the box.")},
        std::make_unique<BoxTool>(document, notices));
    actions.add(Menu::Edit, {.id = "removeBox", .text = tr("Remove &Box")}, [&document] { removeBox(document); });
}

} // namespace tarn::ui
