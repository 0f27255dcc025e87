#include "ui/tools/ruler_tool.hpp"

#include "ui/shell/theme.hpp"
#include "ui/shell/workspace.hpp"
#include "ui/views/slice_view.hpp"
#include "ui/views/view_marks.hpp"

#include <QPainter>

namespace tarn::ui {
namespace {

class RulerTool : public Tool {
public:
    explicit RulerTool(Workspace& workspace) : workspace_(&workspace) {}

    void press(const Pointer& pointer) override {
        workspace_->beginGesture();
        const std::vector<Ruler>& rulers = workspace_->annotation().rulers;
        others_ = rulers;
        held_ = {pointer.view.indexSlice(), {pointer.voxel, pointer.voxel}};
        const auto grabbed = std::ranges::find_if(others_, [&](const Ruler& ruler) {
            return ruler.slice == held_.slice && (isNear(pointer, ruler.ends[0]) || isNear(pointer, ruler.ends[1]));
        });
        if (grabbed != others_.end()) {
            held_.ends[0] = grabbed->ends[isNear(pointer, grabbed->ends[1]) ? 0 : 1];
            others_.erase(grabbed);
        }
        if (pointer.button == Qt::RightButton) {
            workspace_->edit(QObject::tr("Remove Ruler"), [this](Annotation& a) { a.rulers = others_; });
        }
    }

    void drag(const Pointer& pointer) override {
        if (pointer.button == Qt::LeftButton && pointer.view.indexSlice() == held_.slice &&
            !isNear(pointer, held_.ends[0])) {
            held_.ends[1] = pointer.voxel;
            workspace_->edit(QObject::tr("Ruler"), [this](Annotation& a) {
                a.rulers = others_;
                a.rulers.push_back(held_);
            });
        }
    }

    void release() override { workspace_->endGesture(); }

    void paintMarks(QPainter& painter, const SliceView& view) const override {
        const QColor colour(kMarkColour);
        for (const Ruler& ruler : workspace_->annotation().rulers) {
            if (ruler.slice == view.indexSlice()) {
                const QPolygonF line{{view.toPosition(ruler.ends[0]), view.toPosition(ruler.ends[1])}};
                const double millimetres = ruler.millimetres(workspace_->grid());
                drawHaloed(painter, line, QPen(colour, 1.3));
                drawHandle(painter, line[0], colour);
                drawHandle(painter, line[1], colour);
                drawTag(
                    painter, (line[0] + line[1]) / 2 + QPointF(0, -14),
                    (millimetres >= 1 ? QString::number(millimetres, 'f', 1) : QString::number(millimetres, 'g', 3)) +
                        " mm",
                    colour);
            }
        }
    }

private:
    Workspace* workspace_;
    std::vector<Ruler> others_;
    Ruler held_{};
};

} // namespace

void addRulerTool(ToolBox& tools, Workspace& workspace, ActionRegistry& actions) {
    tools.add({.id = "rulerTool",
               .text = QObject::tr("&Ruler"),
               .icon = "ruler",
               .tip = QObject::tr("Drag to measure, or to move an end. The right button on an end removes the line."),
               .inStrip = true},
              std::make_unique<RulerTool>(workspace));
    actions.add(Menu::Edit, {.id = "clearRulers", .text = QObject::tr("Clear Ruler&s")},
                [&workspace] { workspace.edit(QObject::tr("Clear Rulers"), [](Annotation& a) { a.rulers.clear(); }); });
}

} // namespace tarn::ui
