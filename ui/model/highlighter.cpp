#include "ui/model/highlighter.hpp"

#include "core/measure/segments.hpp"

namespace tarn::ui {

Highlighter::Highlighter(Jobs& jobs, std::function<void()> ready)
    : runner_(&jobs.addRunner()), ready_(std::move(ready)) {}

void Highlighter::show(const Volume& segments, Table table) {
    runner_->supersede(tr("Selecting"), [this, segments, table = std::move(table)](Progress&) {
        return [this, region = relabelledMap(segments, table())] {
            region_ = region;
            ready_();
        };
    });
}

void Highlighter::clear() {
    runner_->cancel();
    region_.reset();
}

} // namespace tarn::ui
