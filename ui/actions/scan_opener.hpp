#pragma once

#include "core/ift/segmentation_options.hpp"
#include "core/io/image_files.hpp"
#include "core/io/project_file.hpp"

#include <QObject>

class QMenu;

namespace tarn::ui {

class ActionRegistry;
class Workspace;

struct OpenRequest {
    /// Or a project.
    std::filesystem::path image;
    ReadOptions options{};
    std::optional<std::filesystem::path> markers{};
    /// The OUT label of `markers`.
    std::optional<Label> background{};
    std::optional<std::filesystem::path> labels{};
    /// With this, `labels` are the segments of a hierarchy.
    std::optional<std::filesystem::path> tree{};
    /// By default, the one that the user chose last.
    std::optional<SegmentationMethod> method{};
    /// Whether there is a user to put questions to.
    bool mayAsk = true;
    /// Set for an autosaved project, and called once it is open.
    std::function<void()> recovered{};
    /// Leaves the segments on disk even if they would fit in memory.
    bool stream = false;
};

/// Opens scans and projects in the worker: from the menu, the recent files, a drop or the command line.
class ScanOpener : public QObject {
    Q_OBJECT

public:
    /// Calls its argument once the open document may be replaced, or never.
    using Guard = std::function<void(const std::function<void()>&)>;

    ScanOpener(QWidget& window, Workspace& workspace, ActionRegistry& actions, Guard guard);

    /// The open document stays until the new one has been read in full.
    void open(const OpenRequest& request);

signals:
    void opened();

private:
    struct Loaded;

    void findImage(OpenRequest request, const std::shared_ptr<const Project>& project);
    void load(const OpenRequest& request, const std::filesystem::path& image,
              const std::shared_ptr<const Project>& project);
    void adopt(const OpenRequest& request, const std::shared_ptr<Loaded>& loaded);
    void remember(const std::filesystem::path& file);
    void listRecent(const QStringList& paths);

    QWidget* window_;
    Workspace* workspace_;
    Guard guard_;
    QMenu* recent_ = nullptr;
};

} // namespace tarn::ui
