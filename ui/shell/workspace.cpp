#include "ui/shell/workspace.hpp"

#include "core/volume/orientation.hpp"
#include "ui/shell/qt_conversions.hpp"
#include "ui/shell/streamed_slices.hpp"

#include <QJsonArray>
#include <QJsonDocument>

#include <cassert>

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

Workspace::Workspace() : streamedSlices_(new StreamedSlices(*this)) {
    connect(streamedSlices_, &StreamedSlices::arrived, this, &Workspace::probeMoved);
    connect(&computations_, &JobRunner::failed, this, &Workspace::failed);
    connect(&fileJobs_, &JobRunner::failed, this, &Workspace::failed);
}

void Workspace::open(std::unique_ptr<Document> document, const Intensities& intensities) {
    isOpen_ = true;
    adopt(std::move(document), intensities);
}

void Workspace::close() {
    isOpen_ = false;
    adopt(std::make_unique<Document>(Scan{Volume({}, VoxelType::UInt8)}), {{0, 1}, {0, 1}});
}

void Workspace::adopt(std::unique_ptr<Document> document, const Intensities& intensities) {
    computations_.cancel();
    document_ = std::move(document);
    ++documentId_;
    inGesture_ = false;
    crosshair_ = anatomicalCentre(grid());
    activeAxis_ = nearestAxes(grid())[2].axis;
    hover_.reset();
    intensities_ = intensities;
    otherUnits_.reset();
    constexpr ValueRange kSoftTissue{-135, 215};
    const bool hasAirAndTissue =
        intensities.typical.low < kSoftTissue.low && intensities.typical.high > kSoftTissue.centre();
    display_.contrast = showsCt() && hasAirAndTissue ? kSoftTissue : intensities.typical;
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

void Workspace::markSaved(const std::filesystem::path& project, const Annotation& saved) {
    document_->markSaved(project, saved);
    emit savedStateChanged();
    emit projectSaved();
}

std::string Workspace::viewState() {
    QJsonObject view{{"crosshair", QJsonArray{crosshair_[0], crosshair_[1], crosshair_[2]}},
                     {"contrast", QJsonArray{display_.contrast.low, display_.contrast.high}},
                     {"opacity", display_.opacityPercent},
                     {"labelsVisible", display_.labelsVisible},
                     {"outlineOnly", display_.outlineOnly},
                     {"markersVisible", display_.markersVisible},
                     {"volumePreset", static_cast<int>(display_.volumePreset)},
                     {"activeObject", qint64{activeObject_}}};
    emit savingView(&view);
    return QJsonDocument(view).toJson(QJsonDocument::Compact).toStdString();
}

void Workspace::restoreViewState(const std::string& json) {
    const QJsonObject view = QJsonDocument::fromJson(QByteArray::fromStdString(json)).object();
    const QJsonValue voxel = view["crosshair"];
    moveCrosshair({voxel[0].toInt(crosshair_[0]), voxel[1].toInt(crosshair_[1]), voxel[2].toInt(crosshair_[2])});
    const ValueRange contrast{view["contrast"][0].toDouble(), view["contrast"][1].toDouble()};
    display_ = {contrast.width() > 0 ? contrast : display_.contrast,
                std::clamp(view["opacity"].toInt(display_.opacityPercent), 0, 100),
                view["labelsVisible"].toBool(display_.labelsVisible),
                view["outlineOnly"].toBool(display_.outlineOnly),
                view["markersVisible"].toBool(display_.markersVisible),
                static_cast<VolumePreset>(
                    std::clamp(view["volumePreset"].toInt(), 0, static_cast<int>(VolumePreset::Contrast)))};
    emit displayChanged();
    if (const auto object = static_cast<Label>(view["activeObject"].toInteger());
        annotation().table.objects().contains(object)) {
        setActiveObject(object);
    }
    emit restoringView(view);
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
    assert(!presentation.highlight ||
           presentation.highlight->extent() == presentation.highlightGrid.value_or(grid()).extent);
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

bool Workspace::checkActiveObjectHasLabel() {
    const bool has = annotation().labels.voxelCounts().contains(activeObject_);
    if (!has) {
        emit failed(tr("%1 has no label yet. Segment or paint it first.")
                        .arg(toQt(annotation().table.style(activeObject_).name)));
    }
    return has;
}

void Workspace::followUnits() {
    const auto& filtered = annotation().settings.filtered;
    const auto wanted = filtered && !filtered->keepsUnits ? filtered : nullptr;
    if (wanted == otherUnits_) {
        return;
    }
    if (!std::exchange(otherUnits_, wanted)) {
        ofTheScan_ = {intensities_, display_.contrast};
    }
    if (wanted) {
        intensities_ = {summariseIntensities(wanted->volume).range, automaticContrast(wanted->volume)};
        display_.contrast = intensities_.typical;
    } else {
        std::tie(intensities_, display_.contrast) = ofTheScan_;
    }
    emit displayChanged();
    emit unitsChanged();
}

void Workspace::announceAnnotation() {
    assert(annotation().labels.extent() == grid().extent && annotation().markers.extent() == grid().extent);
    followUnits();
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
