#include "ui/shell/workspace.hpp"

#include "core/volume/orientation.hpp"
#include "ui/shell/qt_conversions.hpp"

namespace tarn::ui {
namespace {

/// The same place in the patient whichever way the axes run, also where an axis has two middle voxels.
Index3 anatomicalCentre(const Grid& grid) {
    Index3 centre{};
    for (const DirectedAxis& directed : nearestAxes(grid)) {
        const int count = grid.extent[directed.axis];
        centre[directed.axis] = directed.reversed ? count - 1 - count / 2 : count / 2;
    }
    return centre;
}

} // namespace

Workspace::Workspace() {
    connect(&computations_, &JobRunner::failed, this, &Workspace::failed);
    connect(&fileJobs_, &JobRunner::failed, this, &Workspace::failed);
}

void Workspace::open(std::unique_ptr<Document> document, const Intensities& intensities) {
    computations_.cancel();
    document_ = std::move(document);
    ++documentId_;
    inGesture_ = false;
    crosshair_ = anatomicalCentre(grid());
    activeAxis_ = nearestAxes(grid())[2].axis;
    hover_.reset();
    intensities_ = intensities;
    display_.contrast = intensities.typical;
    presentation_ = {};
    activeObject_ = annotation().table.objects().begin()->first;
    emit documentOpened();
    announceAnnotation();
    emit crosshairMoved();
    emit probeMoved();
    emit displayChanged();
    emit activeObjectChanged();
}

void Workspace::edit(const QString& name, const std::function<void(Annotation&)>& change) {
    Annotation changed = annotation();
    change(changed);
    if (inGesture_ && name == openStep_) {
        document_->amend(std::move(changed));
    } else if (document_->edit(name.toStdString(), std::move(changed))) {
        openStep_ = name;
    } else {
        return;
    }
    announceAnnotation();
}

void Workspace::amend(const std::function<void(Annotation&)>& change) {
    Annotation changed = annotation();
    change(changed);
    document_->amend(std::move(changed));
    announceAnnotation();
}

void Workspace::beginGesture() {
    inGesture_ = true;
    openStep_.clear();
}

void Workspace::endGesture() {
    inGesture_ = false;
    emit gestureEnded();
}

void Workspace::undo() {
    openStep_.clear();
    document_->undo();
    announceAnnotation();
}

void Workspace::redo() {
    openStep_.clear();
    document_->redo();
    announceAnnotation();
}

void Workspace::markSaved(Layer layer, const LabelMap& content) {
    document_->markSaved(layer, content);
    emit savedStateChanged();
}

void Workspace::moveCrosshair(const Index3& voxel) {
    const Index3 inside = grid().extent.clamp(voxel);
    if (std::exchange(crosshair_, inside) != inside) {
        emit crosshairMoved();
        emit probeMoved();
    }
}

void Workspace::hover(std::optional<Index3> voxel) {
    if (voxel && !grid().extent.contains(*voxel)) {
        voxel.reset();
    }
    if (std::exchange(hover_, voxel) != voxel) {
        emit probeMoved();
    }
}

void Workspace::present(const Presentation& presentation) {
    presentation_ = presentation;
    if (hasDocument()) {
        emit presentationChanged();
    }
}

JobRunner& Workspace::addRunner() {
    JobRunner& runner = otherRunners_.emplace_back();
    connect(&runner, &JobRunner::failed, this, &Workspace::failed);
    return runner;
}

bool Workspace::isBusy() const {
    return computations_.isBusy() || fileJobs_.isBusy() ||
           std::any_of(otherRunners_.begin(), otherRunners_.end(), std::mem_fn(&JobRunner::isBusy));
}

void Workspace::setActiveObject(Label object) {
    if (std::exchange(activeObject_, object) != object) {
        emit activeObjectChanged();
    }
}

void Workspace::notify(const std::vector<std::string>& notices) {
    QStringList lines;
    for (const std::string& notice : notices) {
        lines << toQt(notice);
    }
    if (!lines.isEmpty()) {
        emit noticed(lines.join(' '));
    }
}

void Workspace::announceAnnotation() {
    const auto& objects = annotation().table.objects();
    const bool activeIsGone = !objects.contains(activeObject_);
    if (activeIsGone) {
        activeObject_ = objects.begin()->first;
    }
    emit annotationChanged();
    emit savedStateChanged();
    if (activeIsGone) {
        emit activeObjectChanged();
    }
}

} // namespace tarn::ui
