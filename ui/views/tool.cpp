#include "ui/views/tool.hpp"

#include "ui/views/slice_view.hpp"

namespace tarn::ui {

ToolBox::ToolBox(ActionRegistry& actions, QObject* parent) : QObject(parent), actions_(&actions), group_(nullptr) {
    actions.toolBar().addSeparator();
    endOfTools_ = actions.menu(Menu::Tools).addSeparator();
}

QAction* ToolBox::add(ActionSpec spec, std::unique_ptr<Tool> tool) {
    Tool* const added = tools_.emplace_back(std::move(tool)).get();
    spec.shortcuts = {QKeySequence(QString::number(tools_.size()))};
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

bool isNear(const Pointer& pointer, const Vec3& voxel) {
    constexpr double kGrabPixels = 6;
    return QLineF(pointer.position, pointer.view.toPosition(voxel)).length() <= kGrabPixels;
}

} // namespace tarn::ui
