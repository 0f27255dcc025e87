#pragma once

#include "core/document/label_table.hpp"
#include "core/hierarchy/proofreading.hpp"
#include "core/ift/segmentation_options.hpp"
#include "core/io/scan.hpp"

#include <deque>

namespace tarn {

/// Where the labels came from, and the markers and settings at that time.
struct LabelSource {
    enum class Kind : std::uint8_t {
        /// They were imported or edited, or there are none.
        Manual,
        /// A live watershed's, which may differ from the exact ones inside tie zones.
        Preview,
        Exact,
    };

    LabelMap markers;
    SegmentationSettings settings;
    Kind kind = Kind::Manual;

    bool operator==(const LabelSource&) const = default;
};

/// Everything that an edit can change. It is cheap to copy, and a copy is the snapshot that a worker reads.
struct Annotation {
    LabelMap markers;
    LabelMap labels;
    LabelTable table;
    /// Without the background, which is the table's.
    SegmentationSettings settings{};
    LabelSource source{};
    std::shared_ptr<const Hierarchy> hierarchy{};
    Proofreading proofreading{};

    /// Replaces the labels with ones that were not computed from the markers, and lists them in the table.
    void setLabels(LabelMap replacement);
    /// Makes `region` the label of `object`, except where another object is.
    void replaceObject(Label object, const LabelMap& region);
    /// Replaces the markers and lists their objects. Without `background`, none of their labels is OUT.
    void adoptMarkers(LabelMap replacement, std::optional<Label> background, const LabelStyles& styles = {});
    /// Lists these objects. If one has the OUT marker's label, that marker gets another.
    void adoptStyles(const LabelStyles& styles);

    bool operator==(const Annotation&) const = default;
    [[nodiscard]] SegmentationSettings settingsForRun() const;
    [[nodiscard]] LabelSource sourceNow(LabelSource::Kind kind) const { return {markers, settingsForRun(), kind}; }
    /// Whether the markers have two labels to separate.
    [[nodiscard]] bool canSegment() const { return markers.voxelCounts().size() >= 2; }
    /// Whether the markers or the settings have changed since the labels were made.
    [[nodiscard]] bool labelsAreOutdated() const { return source != sourceNow(source.kind); }
    /// Whether the labels were computed, and a fresh run might give others.
    [[nodiscard]] bool needsExactRun() const;
};

/// A scan, what the user has drawn on it, and the way back through every edit.
class Document {
public:
    static constexpr std::size_t kDefaultUndoBytes = std::size_t{512} << 20;

    /// The oldest edits are forgotten once the history outgrows `undoBytes`. The last edit can always be undone.
    explicit Document(Scan scan, std::size_t undoBytes = kDefaultUndoBytes);

    [[nodiscard]] const Scan& scan() const { return scan_; }
    /// The chosen frame of the scan.
    [[nodiscard]] Volume image() const { return scan_.volume.frame(annotation().settings.frame); }
    [[nodiscard]] const Grid& grid() const { return scan_.volume.grid(); }
    [[nodiscard]] const Annotation& annotation() const { return steps_[current_].annotation; }

    /// Makes an undo step called `name`. Returns false, and makes none, if nothing changes.
    bool edit(std::string name, Annotation annotation);
    /// Extends the last edit, as a stroke does while the pointer moves.
    void amend(Annotation annotation);

    /// The name of the edit that undo() or redo() would act on, if there is one.
    [[nodiscard]] std::optional<std::string> undoName() const;
    [[nodiscard]] std::optional<std::string> redoName() const;
    void undo();
    void redo();

    /// Notes the project that the work belongs to, if any, and what can be had again without saving.
    void markSaved(std::filesystem::path project, std::optional<Annotation> saved);
    [[nodiscard]] const std::filesystem::path& projectPath() const { return projectPath_; }
    /// Whether closing would lose work.
    [[nodiscard]] bool isUnsaved() const;

private:
    struct Step {
        std::string name;
        Annotation annotation;
        /// Beyond what it shares with the step before.
        std::size_t bytes = 0;
    };

    void keepWithinBudget();

    Scan scan_;
    std::size_t undoBytes_;
    std::deque<Step> steps_;
    std::size_t current_ = 0;
    std::filesystem::path projectPath_;
    std::optional<Annotation> saved_;
};

} // namespace tarn
