#include "ui/views/tool.hpp"

#include "ui/views/slice_view.hpp"
#include "ui/views/view_marks.hpp"
#include "ui/widgets/theme.hpp"

#include <QPainter>

namespace tarn::ui {

ToolBox::ToolBox(ActionRegistry& actions, QObject* parent) : QObject(parent), actions_(&actions), group_(nullptr) {
    actions.toolBar().addSeparator();
    endOfTools_ = actions.menu(Menu::Tools).addSeparator();
}

QAction* ToolBox::add(ActionSpec spec, std::unique_ptr<Tool> tool) {
    Tool* const added = tools_.emplace_back(std::move(tool)).get();
    if (spec.shortcuts.empty()) {
        spec.shortcuts = {QKeySequence(QString::number(tools_.size() % 10))};
    }
    QAction* const action = actions_->addToggle(Menu::Tools, spec, false, [this, added](bool picked) {
        if (picked) {
            current_ = added;
            emit changed();
        }
    });
    actions_->menu(Menu::Tools).insertAction(endOfTools_, action);
    group_.addAction(action);
    action->setChecked(current_ == nullptr);
    action->setEnabled(false); // Joining the group enabled it.
    return action;
}

void ToolBox::paintMarks(QPainter& painter, const SliceView& view) const {
    for (const auto& tool : tools_) {
        tool->paintMarks(painter, view);
    }
}

void Lasso::seeThrough(const std::function<QPointF(const Vec3&)>& toPosition) {
    origin = toPosition({});
    steps = {toPosition({1, 0, 0}) - origin, toPosition({0, 1, 0}) - origin, toPosition({0, 0, 1}) - origin};
}

void Lasso::paint(QPainter& painter) const {
    if (!outline.isEmpty()) {
        drawHaloed(painter, QPolygonF(outline) << outline.front(), QPen(QColor(kMarkColour), 1.5));
    }
}

bool isNear(const Pointer& pointer, const Vec3& voxel) {
    constexpr double kGrabPixels = 6;
    return QLineF(pointer.position, pointer.view.toPosition(voxel)).length() <= kGrabPixels;
}

} // namespace tarn::ui
