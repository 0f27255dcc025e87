#include "ui/model/open_document.hpp"

#include <QJsonDocument>

#include <cassert>

namespace tarn::ui {

void OpenDocument::open(std::unique_ptr<Document> document, const Intensities& intensities) {
    isOpen_ = true;
    adopt(std::move(document), intensities);
}

void OpenDocument::close() {
    isOpen_ = false;
    adopt(std::make_unique<Document>(Scan{Volume({}, VoxelType::UInt8)}), {{0, 1}, {0, 1}});
}

void OpenDocument::adopt(std::unique_ptr<Document> document, const Intensities& intensities) {
    document_ = std::move(document);
    intensities_ = intensities;
    layersBefore_ = annotation().layers();
    ++id_;
    inGesture_ = false;
    emit opened();
    announce();
    emit settled();
}

void OpenDocument::edit(const QString& name, const std::function<void(Annotation&)>& change) {
    Annotation next = annotation();
    const Layers before = next.layers();
    change(next);
    if (inGesture_ && name == openStep_) {
        document_->amend(std::move(next));
    } else if (document_->edit(name.toStdString(), std::move(next))) {
        openStep_ = name;
        layersBefore_ = before;
        emit stepped();
    } else {
        return;
    }
    announce();
}

void OpenDocument::amend(const std::function<void(Annotation&)>& change) {
    Annotation next = annotation();
    change(next);
    document_->amend(std::move(next));
    announce();
}

void OpenDocument::beginGesture() {
    inGesture_ = true;
    openStep_.clear();
}

void OpenDocument::endGesture() {
    inGesture_ = false;
    emit gestureEnded();
}

void OpenDocument::undo() {
    openStep_.clear();
    layersBefore_ = annotation().layers();
    document_->undo();
    emit reverted();
    announce();
}

void OpenDocument::redo() {
    openStep_.clear();
    layersBefore_ = annotation().layers();
    document_->redo();
    emit reverted();
    announce();
}

void OpenDocument::markSaved(const std::filesystem::path& project, const Annotation& annotation) {
    document_->markSaved(project, annotation);
    emit savedStateChanged();
    emit saved();
}

std::string OpenDocument::viewState() {
    QJsonObject view;
    emit savingView(&view);
    return QJsonDocument(view).toJson(QJsonDocument::Compact).toStdString();
}

void OpenDocument::restoreViewState(const std::string& json) {
    emit restoringView(QJsonDocument::fromJson(QByteArray::fromStdString(json)).object());
}

void OpenDocument::announce() {
    assert(annotation().labels.extent() == scan().volume.extent() &&
           annotation().markers.extent() == scan().volume.extent());
    emit changed();
    emit savedStateChanged();
}

} // namespace tarn::ui
