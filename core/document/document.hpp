#pragma once

#include "core/document/annotation.hpp"
#include "core/document/streamed_result.hpp"
#include "core/document/scan.hpp"

#include <deque>

namespace tarn {

/// A scan, what the user has drawn on it, and the way back through every edit.
class Document {
public:
    static constexpr std::size_t kDefaultUndoBytes = std::size_t{512} << 20;

    /// The oldest edits are forgotten once the history outgrows `undoBytes`. The last edit can always be undone.
    explicit Document(Scan scan, std::size_t undoBytes = kDefaultUndoBytes);

    [[nodiscard]] const Scan& scan() const { return scan_; }
    /// The chosen frame of the scan, after any filters.
    [[nodiscard]] Volume image() const { return annotation().settings.imageOf(scan_.volume); }
    [[nodiscard]] const Grid& grid() const { return scan_.streamed ? scan_.streamed->grid : scan_.volume.grid(); }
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
