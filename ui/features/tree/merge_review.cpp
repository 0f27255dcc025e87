#include "ui/features/tree/tree.hpp"

#include "core/hierarchy/review.hpp"
#include "ui/widgets/controls.hpp"

#include <QHBoxLayout>

namespace tarn::ui {
namespace {

/// Selects the two sides of one merge after another. The answers are the ordinary Merge and Split.
class MergeReview : public QWidget {
public:
    MergeReview(OpenDocument& document, Crosshair& crosshair, Jobs& jobs, Notices& notices, TreeBrowser& browser)
        : document_(&document), crosshair_(&crosshair), notices_(&notices), browser_(&browser),
          finder_(&jobs.addRunner()), question_(named(plainLabel(), "reviewQuestion", tr("Review"))) {
        question_->setWordWrap(true);
        auto* const layout = new QHBoxLayout(this);
        layout->setContentsMargins({});
        layout->addWidget(question_, 1);
        auto* const done = named(new QPushButton(tr("Stop")), "stopReviewButton", tr("Stop the review"));
        layout->addWidget(done);
        hide();

        connect(done, &QPushButton::clicked, this, &MergeReview::stop);
        connect(&document, &OpenDocument::opened, this, &MergeReview::stop);
        connect(&browser, &TreeBrowser::cutChanged, this, [this] {
            if (!isHidden()) {
                browser_->hasTree() ? offerNext() : stop();
            }
        });
        connect(&browser, &TreeBrowser::selectionChanged, this, [this] {
            const auto& selection = browser_->selection();
            const bool isOnShow =
                shown_ && selection.size() == 2 && selection[0].anchor == shown_->a && selection[1].anchor == shown_->b;
            if (!isOnShow && browser_->isCurrent() && !finder_->isBusy()) {
                stop();
            }
        });
    }

    /// Starts, or passes over the merge on show.
    void advance() {
        if (shown_) {
            skipped_.emplace(shown_->a, shown_->b);
        }
        show();
        offerNext();
    }

private:
    void stop() {
        finder_->cancel();
        shown_.reset();
        skipped_.clear();
        hide();
    }

    void offerNext() {
        const auto segments =
            document_->scan().streamed ? std::nullopt : std::optional(browser_->hierarchy()->segments);
        finder_->supersede(
            tr("Finding a doubtful merge"), [this, segments, tree = browser_->tree(), level = browser_->level(),
                                             settled = browser_->edits().added.size(), skipped = skipped_](Progress&) {
                const auto index = mostDoubtfulMerge(*tree, level, settled, skipped);
                const auto place = index && segments ? placeOfContact(*segments, tree->edges()[*index]) : std::nullopt;
                return [this, index, place] { index ? offer(*index, place) : finish(); };
            });
    }

    void offer(std::size_t index, const std::optional<Index3>& place) {
        const SegmentTree& tree = *browser_->tree();
        const auto [a, b, affinity] = *(shown_ = tree.edges()[index]);
        const std::size_t level = std::min(index, browser_->level());
        browser_->select({{tree.groupAt(a, level), a}, {tree.groupAt(b, level), b}});
        place ? crosshair_->moveTo(*place) : browser_->goTo(a);
        question_->setText((index < browser_->level() ? tr("Are these one object? They are merged, at %1.")
                                                      : tr("Are these one object? They are apart, at %1."))
                               .arg(affinity, 0, 'f', 3) +
                           tr("\nJ: yes   X: no   E: skip"));
    }

    void finish() {
        stop();
        emit notices_->confirmed(tr("No merge is left to review"));
    }

    OpenDocument* document_;
    Crosshair* crosshair_;
    Notices* notices_;
    TreeBrowser* browser_;
    JobRunner* finder_;
    QLabel* question_;
    std::optional<Edge> shown_;
    std::set<std::pair<Label, Label>> skipped_;
};

} // namespace

QWidget* makeMergeReview(OpenDocument& document, Crosshair& crosshair, Jobs& jobs, Notices& notices,
                         TreeBrowser& browser, ActionRegistry& actions, QMenu& menu) {
    auto* const review = new MergeReview(document, crosshair, jobs, notices, browser);
    menu.addSeparator();
    QAction* const action = actions.add(menu,
                                        {.id = "reviewMerges",
                                         .text = tr("&Review Doubtful Merges"),
                                         .shortcuts = {Qt::Key_E},
                                         .tip = tr("One at a time: J if it is one object, X if not, E to skip it"),
                                         .needs = Needs::Nothing},
                                        [review] { review->advance(); });
    action->setEnabled(false);
    QObject::connect(&browser, &TreeBrowser::treeChanged, action,
                     [action, &browser] { action->setEnabled(browser.hasTree()); });
    return review;
}

} // namespace tarn::ui
