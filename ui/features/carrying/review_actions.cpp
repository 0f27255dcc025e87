#include "ui/features/carrying/carrying.hpp"

namespace tarn::ui {
namespace {

void acceptCarriedIn(OpenDocument& document, const std::vector<Frame>& frames) {
    document.edit(tr("Accept Carried Objects"), [&](Worksheet& sheet) {
        for (const Frame frame : frames) {
            sheet.objects.markAllReviewed(frame);
        }
    });
}

/// If the active object is not one to review, the user is only taken to the first that is.
void acceptAndShowNext(OpenDocument& document, ActiveObject& active, Notices& notices, ActionRegistry& actions) {
    document.edit(tr("Accept Carried Object"),
                  [&](Worksheet& sheet) { sheet.objects.markReviewed(active.label(), sheet.maskFrame()); });
    const Worksheet& sheet = document.sheet();
    const std::vector<Label> left = sheet.objects.unreviewed(sheet.maskFrame());
    if (left.empty()) {
        emit notices.confirmed(tr("Every object here has been reviewed"));
        return;
    }
    active.set(left.front());
    active.reveal(left.front());
    actions.action(action::kGoToObject)->trigger();
    emit notices.confirmed(tr("Left to review: %1").arg(left.size()));
}

} // namespace

void addReviewActions(QMenu& menu, OpenDocument& document, ActiveObject& active, Notices& notices,
                      ActionRegistry& actions) {
    menu.addSeparator();
    QAction* const one =
        actions.add(menu,
                    {.id = "acceptCarried",
                     .text = tr("Accept and Show &Next"),
                     .shortcuts = {tr("Shift+A")},
                     .tip = tr("Marks the object as reviewed, and goes to the most doubtful of the others")},
                    [&] { acceptAndShowNext(document, active, notices, actions); });
    one->setAutoRepeat(false);
    QAction* const all = actions.add(
        menu, {.id = "acceptAllCarried", .text = tr("Accept &All"), .tip = tr("Of a series, the frame on show")},
        [&document] { acceptCarriedIn(document, {document.sheet().maskFrame()}); });
    QAction* const frames = actions.add(menu, {.id = "acceptAllFrames", .text = tr("Accept &Every Frame")},
                                        [&document] { acceptCarriedIn(document, document.sheet().objects.frames()); });
    menu.addSeparator();
    QObject::connect(&document, &OpenDocument::changed, &menu, [=, &document] {
        const Objects& objects = document.sheet().objects;
        const auto hasUnreviewed = [&](Frame frame) { return !objects.unreviewed(frame).empty(); };
        one->setEnabled(document.hasVoxelsAtHand() && hasUnreviewed(document.sheet().maskFrame()));
        all->setEnabled(one->isEnabled());
        frames->setEnabled(document.hasVoxelsAtHand() && objects.frames().size() > 1 &&
                           std::ranges::any_of(objects.frames(), hasUnreviewed));
    });
}

} // namespace tarn::ui
