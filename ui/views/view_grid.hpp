#pragma once

#include <QWidget>

#include <optional>
#include <vector>

class QBoxLayout;
class QGridLayout;
class QToolButton;

namespace tarn::ui {

class ActionRegistry;
class SceneView;
class SliceView;
class ToolBox;
class Workspace;
enum class Plane : std::uint8_t;

/// The three slice views and the 3D view, each under a title bar, with the actions that act on one of them.
class ViewGrid : public QWidget {
    Q_OBJECT

public:
    ViewGrid(Workspace& workspace, ToolBox& tools, ActionRegistry& actions);

    /// Whether the 3D view has caught up with the labels.
    [[nodiscard]] bool isUpToDate() const;

protected:
    bool eventFilter(QObject* watched, QEvent* event) override;

private:
    struct Pane {
        QWidget* frame;
        QWidget* view;
        QToolButton* maximise;
    };

    /// Returns the title bar.
    QBoxLayout* addPane(QWidget* view, const QString& title, const QColor& colour);
    void addSlicePane(SliceView* view, Plane plane, const QString& title);
    [[nodiscard]] QWidget* makeVolumeButton(ActionRegistry& actions);
    void addActions(ActionRegistry& actions);
    void maximise(std::optional<std::size_t> pane);

    Workspace* workspace_;
    QGridLayout* layout_;
    SceneView* scene_;
    std::vector<Pane> panes_;
    std::vector<SliceView*> slices_;
    /// The pane that the pointer was in last. Keys act on it.
    std::size_t active_ = 0;
    std::optional<std::size_t> maximised_;
};

} // namespace tarn::ui
