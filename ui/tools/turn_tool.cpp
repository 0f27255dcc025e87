#include "ui/tools/tools.hpp"

#include "ui/views/slice_view.hpp"

namespace tarn::ui {
namespace {

/// Turns the crosshair within the view that is dragged in, and so the slices of the other two.
class TurnTool : public Tool {
public:
    TurnTool(const OpenDocument& document, Crosshair& crosshair, Notices& notices)
        : document_(&document), crosshair_(&crosshair), notices_(&notices) {}

    void press(const Pointer& pointer) override {
        if (!document_->isWhollyAtHand()) {
            emit notices_->noticed(tr("A volume that stays on disk is shown only along its own axes."));
        }
        last_.reset();
        drag(pointer);
    }

    void drag(const Pointer& pointer) override {
        constexpr double kSteadyPixels = 12; // Nearer to the centre, a tremor would be a large angle.
        const QPointF away = pointer.position - pointer.view.toPosition(crosshair_->point());
        if (pointer.button == Qt::RightButton) {
            crosshair_->moveToPoint(pointer.voxel);
        } else if (document_->isWhollyAtHand() && std::hypot(away.x(), away.y()) >= kSteadyPixels) {
            const Directions& directions = pointer.view.plane().directions();
            const Vec3 now = normalised(directions[0] * away.x() + directions[1] * away.y());
            crosshair_->turn(std::exchange(last_, now).value_or(now), now);
        }
    }

    [[nodiscard]] QCursor cursor() const override { return Qt::OpenHandCursor; }

private:
    const OpenDocument* document_;
    Crosshair* crosshair_;
    Notices* notices_;
    std::optional<Vec3> last_;
};

} // namespace

void addTurnTool(ToolBox& tools, OpenDocument& document, Crosshair& crosshair, Notices& notices,
                 ActionRegistry& actions) {
    tools.add({.id = "turnTool",
               .text = tr("Turn the Slices"),
               .shortcuts = {Qt::Key_R},
               .tip = tr("Drag around the crosshair to turn the other two views. The right button moves it.")},
              std::make_unique<TurnTool>(document, crosshair, notices));
    actions.add(Menu::View, {.id = "straighten", .text = tr("Straighten the Slices"), .shortcuts = {Qt::Key_Q}},
                [&crosshair] { crosshair.straighten(); });
}

bool checkStraight(const SliceView& view, Notices& notices) {
    if (view.plane().isOblique()) {
        emit notices.noticed(tr("This tool works in the scan's own planes. Q straightens the slices."));
    }
    return !view.plane().isOblique();
}

} // namespace tarn::ui
