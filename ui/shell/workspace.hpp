#pragma once

#include "core/document/document.hpp"
#include "core/measure/intensity.hpp"
#include "ui/jobs/job_runner.hpp"
#include "ui/views/volume_look.hpp"

#include <QJsonObject>

namespace tarn::ui {

struct DisplaySettings {
    /// The values shown from black to white.
    ValueRange contrast{0, 1};
    int opacityPercent = 30;
    bool labelsVisible = true;
    bool outlineOnly = false;
    bool markersVisible = true;
    VolumePreset volumePreset = VolumePreset::Off;

    bool operator==(const DisplaySettings&) const = default;
};

struct Intensities {
    /// Of the finite values.
    ValueRange all;
    /// Without outliers: the automatic contrast.
    ValueRange typical;
};

struct Overlay;
class StreamedSlices;

/// What the panel in front shows in place of the labels.
struct Presentation {
    /// For the slices.
    std::shared_ptr<const Overlay> overlay;
    /// For the 3D view, in the default colours.
    std::optional<LabelMap> highlight;
    /// If that is not on the scan's grid.
    std::optional<Grid> highlightGrid{};
};

/// The state that views, tools and panels share. UI thread only.
class Workspace : public QObject {
    Q_OBJECT

public:
    Workspace();

    /// Cancels the computations on the previous document.
    void open(std::unique_ptr<Document> document, const Intensities& intensities);
    /// Opens a blank of one voxel, so that every feature lets go of the last scan as it does for a new one.
    void close();
    [[nodiscard]] bool hasDocument() const { return isOpen_; }
    /// The voxels stay on disk, so only the tree can be worked on.
    [[nodiscard]] bool isStreamed() const { return hasDocument() && document_->scan().streamed; }
    [[nodiscard]] const StreamedSlices& streamedSlices() const { return *streamedSlices_; }
    /// Whether the values on show are Hounsfield units.
    [[nodiscard]] bool showsCt() const { return document_->scan().provenance.modality == "CT" && !otherUnits_; }
    /// These need a document.
    [[nodiscard]] const Document& document() const { return *document_; }
    [[nodiscard]] const Annotation& annotation() const { return document_->annotation(); }
    [[nodiscard]] const Grid& grid() const { return document_->grid(); }

    /// One undo step.
    void edit(const QString& name, const std::function<void(Annotation&)>& change);
    /// Adds to the last undo step what follows from it, such as the labels of a stroke.
    void amend(const std::function<void(Annotation&)>& change);
    /// A gesture joins the edits made while it lasts, if they have the same name, into one undo step.
    void beginGesture();
    void endGesture();
    [[nodiscard]] bool isInGesture() const { return inGesture_; }
    void undo();
    void redo();
    void markSaved(const std::filesystem::path& project, const Annotation& saved);
    /// As a JSON object, for a project. Each feature adds its own part.
    [[nodiscard]] std::string viewState();
    void restoreViewState(const std::string& json);
    /// Changes when another document is opened.
    [[nodiscard]] std::size_t documentId() const { return documentId_; }

    [[nodiscard]] Index3 crosshair() const { return crosshair_; }
    void moveCrosshair(const Index3& voxel);
    /// The index axis across the slice that was last clicked in.
    [[nodiscard]] std::size_t activeAxis() const { return activeAxis_; }
    void setActiveAxis(std::size_t axis) { activeAxis_ = axis; }
    /// The voxel under the pointer, or else under the crosshair.
    [[nodiscard]] Index3 probe() const { return hover_.value_or(crosshair_); }
    void hover(std::optional<Index3> voxel);

    [[nodiscard]] const DisplaySettings& display() const { return display_; }
    [[nodiscard]] const Intensities& intensities() const { return intensities_; }
    [[nodiscard]] const Presentation& presentation() const { return presentation_; }
    void present(const Presentation& presentation);

    template <class Value>
    void setDisplay(Value DisplaySettings::* setting, std::type_identity_t<Value> value) {
        if (std::exchange(display_.*setting, value) != value) {
            emit displayChanged();
        }
    }

    /// The object that the brush paints IN markers for.
    [[nodiscard]] Label activeObject() const { return activeObject_; }
    void setActiveObject(Label object);
    /// Tells the user, and returns false, if it has none.
    bool checkActiveObjectHasLabel();

    /// Algorithms and files have a worker each, so that a new run never cancels an export.
    [[nodiscard]] JobRunner& computations() { return computations_; }
    [[nodiscard]] JobRunner& fileJobs() { return fileJobs_; }
    /// A worker for a feature's own small jobs, which show no progress.
    [[nodiscard]] JobRunner& addRunner();
    [[nodiscard]] bool isBusy() const;

    /// Shows notices about a file or a run, if there are any.
    void notify(const std::vector<std::string>& notices);

signals:
    /// Followed by every other signal that it implies. Closing sends it too, and then hasDocument() is false.
    void documentOpened();
    void annotationChanged();
    void gestureEnded();
    void savedStateChanged();
    void projectSaved();
    void savingView(QJsonObject* view);
    /// Any key may be missing.
    void restoringView(const QJsonObject& view);
    void crosshairMoved();
    void probeMoved();
    /// The user clicked on a voxel with the crosshair tool.
    void voxelPicked(const tarn::Index3& voxel, Qt::KeyboardModifiers modifiers);
    void displayChanged();
    /// A filter has changed what the values mean, or that was undone.
    void unitsChanged();
    void presentationChanged();
    void activeObjectChanged();

    /// Plain text for the user: a passing confirmation, something to be aware of, something that went wrong.
    void confirmed(const QString& message);
    void noticed(const QString& message);
    void failed(const QString& message);

private:
    void adopt(std::unique_ptr<Document> document, const Intensities& intensities);
    void announceAnnotation();
    void followUnits();

    std::unique_ptr<Document> document_;
    bool isOpen_ = false;
    std::size_t documentId_ = 0;
    bool inGesture_ = false;
    /// The name of the step that the present gesture may extend.
    QString openStep_;
    Index3 crosshair_{};
    std::size_t activeAxis_ = 2;
    std::optional<Index3> hover_;
    DisplaySettings display_;
    Intensities intensities_;
    /// While a filtered image in other units is shown: that image, and what to go back to.
    std::shared_ptr<const FilteredImage> otherUnits_;
    std::pair<Intensities, ValueRange> ofTheScan_;
    Presentation presentation_;
    Label activeObject_ = 1;
    JobRunner computations_;
    JobRunner fileJobs_;
    std::deque<JobRunner> otherRunners_;
    StreamedSlices* streamedSlices_;
};

} // namespace tarn::ui
