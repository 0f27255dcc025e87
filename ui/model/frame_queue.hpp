#pragma once

#include "core/system/immovable.hpp"
#include "ui/model/job_runner.hpp"

namespace tarn::ui {

/// Draws on a thread of its own. A frame that has begun is finished and shown, and of those asked for meanwhile only
/// the last is drawn.
class FrameQueue : Immovable {
public:
    /// `tidy` is the last thing that the thread does, for what may only be destroyed there.
    explicit FrameQueue(std::function<void()> tidy) : tidy_(std::move(tidy)) {}

    ~FrameQueue() {
        runner_.cancel();
        runner_.enqueue({}, [this](Progress&) {
            tidy_();
            return [] {};
        });
        runner_.waitForWorker();
    }

    /// `draw` does not throw.
    void request(JobRunner::Work draw) {
        if (isDrawing_) {
            next_ = std::move(draw);
            return;
        }
        isDrawing_ = true;
        runner_.enqueue({}, [this, draw = std::move(draw)](Progress& progress) {
            return [this, show = draw(progress)] {
                isDrawing_ = false;
                if (next_) {
                    request(std::exchange(next_, {}));
                }
                show();
            };
        });
    }

    [[nodiscard]] bool isBusy() const { return isDrawing_; }

private:
    std::function<void()> tidy_;
    JobRunner::Work next_;
    bool isDrawing_ = false;
    JobRunner runner_;
};

} // namespace tarn::ui
