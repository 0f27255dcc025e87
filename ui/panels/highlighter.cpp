#include "ui/panels/highlighter.hpp"

#include "core/measure/segments.hpp"

namespace tarn::ui {

Highlighter::Highlighter(Workspace& workspace, std::function<void()> ready)
    : runner_(&workspace.addRunner()), ready_(std::move(ready)) {}

void Highlighter::show(const Volume& segments, Table table) {
    runner_->supersede(QObject::tr("Selecting"), [this, segments, table = std::move(table)](Progress&) {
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
