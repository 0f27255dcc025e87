#include "ui/tools/brush_tool.hpp"

#include "core/document/brush.hpp"
#include "ui/shell/qt_conversions.hpp"
#include "ui/shell/widgets.hpp"
#include "ui/shell/workspace.hpp"
#include "ui/tools/painting.hpp"
#include "ui/views/slice_view.hpp"

#include <QDoubleSpinBox>
#include <QPainter>
#include <QToolBar>

namespace tarn::ui {
namespace {

class BrushTool : public Tool {
public:
    enum class Mode : std::uint8_t { Markers, EraseMarkers, Labels };

    BrushTool(Workspace& workspace, const ActionRegistry& actions, const QDoubleSpinBox& diameter, Mode mode)
        : workspace_(&workspace), actions_(&actions), diameter_(&diameter), mode_(mode) {}

    void press(const Pointer& pointer) override {
        workspace_->beginGesture();
        last_ = pointer.voxel;
        drag(pointer);
    }

    void drag(const Pointer& pointer) override {
        const std::size_t normal = pointer.view.plane().normalAxis();
        last_[normal] = pointer.voxel[normal]; // The wheel may have changed the slice.
        const LabelMap swept = sweptVoxels(
            workspace_->grid(), {normal, last_, pointer.voxel, diameter_->value() / 2, paintsWithBall(*actions_)});
        last_ = pointer.voxel;
        const Side side = pointer.button == Qt::RightButton ? Side::Outside : Side::Inside;
        if (mode_ == Mode::EraseMarkers) {
            workspace_->edit(QObject::tr("Erase"), [&](Annotation& a) { a.paintMarkers(swept, 0); });
        } else if (mode_ == Mode::Markers) {
            paintRegion(*workspace_, swept, Layer::Markers, side, QObject::tr("Stroke"));
        } else {
            paintRegion(*workspace_, swept, Layer::Labels, side,
                        side == Side::Inside ? QObject::tr("Paint Label") : QObject::tr("Erase Label"));
        }
    }

    void release() override { workspace_->endGesture(); }

    void paint(QPainter& painter, const Pointer& pointer) const override {
        const double radius = diameter_->value() / 2 * pointer.view.pixelsPerMillimetre();
        const bool erasing = labelFor(pointer) == 0;
        const QColor colour =
            erasing ? QColor(Qt::white) : QColor(toQt(workspace_->annotation().table.colour(labelFor(pointer))));
        for (const QPen& pen :
             {QPen(QColor(0, 0, 0, 170), 3), QPen(colour, 1.5, erasing ? Qt::DotLine : Qt::SolidLine)}) {
            painter.setPen(pen);
            painter.drawEllipse(pointer.position, radius, radius);
        }
    }

private:
    [[nodiscard]] Label labelFor(const Pointer& pointer) const {
        if (mode_ == Mode::EraseMarkers || (mode_ == Mode::Labels && pointer.button == Qt::RightButton)) {
            return 0;
        }
        return pointer.button == Qt::RightButton ? workspace_->annotation().table.background()
                                                 : workspace_->activeObject();
    }

    Workspace* workspace_;
    const ActionRegistry* actions_;
    const QDoubleSpinBox* diameter_;
    Mode mode_;
    Vec3 last_;
};

/// Scans range from microscopy to whole bodies, so the sizes on offer follow the scan.
void fitToScan(QDoubleSpinBox& diameter, const Grid& grid) {
    const double finest = grid.finestSpacing();
    const double longest = std::max(
        {grid.spacing[0] * grid.extent[0], grid.spacing[1] * grid.extent[1], grid.spacing[2] * grid.extent[2]});
    const double step = std::pow(10, std::round(std::log10(finest)));
    diameter.setDecimals(std::max(1, 1 - static_cast<int>(std::round(std::log10(finest)))));
    diameter.setRange(finest / 2, std::max(longest / 2, 10 * finest));
    diameter.setSingleStep(step);
    diameter.setValue(step * std::round(std::max(longest / 45, 2 * finest) / step));
}

} // namespace

void addBrushTools(ToolBox& tools, Workspace& workspace, ActionRegistry& actions) {
    auto* const diameter = named(new QDoubleSpinBox, "brushSize", QObject::tr("Brush diameter"));
    diameter->setSuffix(" mm");
    diameter->setValue(5);
    diameter->setToolTip(QObject::tr("<nobr><b>Brush diameter</b> (+ and −)</nobr>"));
    diameter->setFocusPolicy(Qt::ClickFocus);
    QObject::connect(diameter, &QDoubleSpinBox::valueChanged, &tools, &ToolBox::changed);
    QObject::connect(&workspace, &Workspace::documentOpened, diameter,
                     [diameter, &workspace] { fitToScan(*diameter, workspace.grid()); });

    QAction* const brush =
        tools.add({.id = "brushTool",
                   .text = QObject::tr("&Brush"),
                   .icon = "brush",
                   .tip = QObject::tr("The left button paints IN markers, the right button OUT markers.")},
                  std::make_unique<BrushTool>(workspace, actions, *diameter, BrushTool::Mode::Markers));
    brush->setChecked(true);
    tools.add(
        {.id = "eraserTool", .text = QObject::tr("&Eraser"), .icon = "eraser", .tip = QObject::tr("Removes markers.")},
        std::make_unique<BrushTool>(workspace, actions, *diameter, BrushTool::Mode::EraseMarkers));
    actions.enableWithDocument(actions.toolBar().addWidget(diameter));

    const auto resize = [diameter](int direction) {
        const double step = diameter->singleStep();
        diameter->setValue(diameter->value() +
                           direction * step * std::max(1.0, std::round(diameter->value() / step / 6)));
    };
    actions.add(Menu::Tools,
                {.id = "largerBrush", .text = QObject::tr("&Larger Brush"), .shortcuts = {Qt::Key_Plus, Qt::Key_Equal}},
                [resize] { resize(1); });
    actions.add(Menu::Tools,
                {.id = "smallerBrush", .text = QObject::tr("&Smaller Brush"), .shortcuts = {Qt::Key_Minus}},
                [resize] { resize(-1); });
}

void addLabelBrush(ToolBox& tools, Workspace& workspace, ActionRegistry& actions) {
    tools.add(
        {.id = "paintTool",
         .text = QObject::tr("&Paint the Label"),
         .icon = "paint",
         .tip = QObject::tr(
             "The left button paints the result itself, and the right button erases it. Later runs keep these edits."),
         .inStrip = true},
        std::make_unique<BrushTool>(workspace, actions, *actions.toolBar().findChild<QDoubleSpinBox*>("brushSize"),
                                    BrushTool::Mode::Labels));
}

} // namespace tarn::ui
