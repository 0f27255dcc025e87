#include "ui/filters/label_filters.hpp"

#include "core/operators/minima.hpp"
#include "core/operators/skeleton.hpp"
#include "core/volume/label_conversion.hpp"
#include "ui/filters/operator_job.hpp"
#include "ui/shell/action_registry.hpp"
#include "ui/shell/option_dialog.hpp"
#include "ui/shell/widgets.hpp"
#include "ui/tools/painting.hpp"
#include "ui/views/overlay.hpp"

#include <QSlider>

namespace tarn::ui {
namespace {

class LabelFilters : public QObject {
public:
    LabelFilters(Workspace& workspace, ActionRegistry& actions)
        : QObject(&actions.window()), workspace_(&workspace), actions_(&actions) {}

    void findExtrema() {
        OptionDialog dialog(actions_->window(), tr("Regional Extrema"), tr("They become a new object."));
        const auto polarity = dialog.addChoice("polarity", tr("Find"), {tr("Minima"), tr("Maxima")});
        const auto ties =
            dialog.addChoice("ties", tr("Mark"),
                             {tr("Every voxel (first in, first out)"), tr("One voxel of each (last in, first out)")});
        if (dialog.ask()) {
            makeObject(polarity() == 0 ? tr("Minima") : tr("Maxima"),
                       [image = workspace_->document().image(), kind = static_cast<Polarity>(polarity()),
                        rule = static_cast<Ties>(ties())](const OperatorContext& context) {
                           return toMask(regionalMinima(image, rule, kind, context));
                       });
        }
    }

    void floodFromMinima() {
        OptionDialog dialog(actions_->window(), tr("Watershed from Minima"),
                            tr("The basins become the segments of the Tree panel, where they can be merged."));
        const auto relief =
            dialog.addChoice("relief", tr("Flood"), {tr("The image's gradient"), tr("The image as it is")});
        const auto height =
            dialog.addNumber("height", tr("Least depth"), {0, 1e15}, workspace_->display().contrast.width() / 100);
        if (!dialog.ask()) {
            return;
        }
        runOperator(
            *workspace_, dialog.windowTitle(),
            [this, name = dialog.windowTitle(), image = workspace_->document().image(), gradient = relief() == 0,
             depth = height()](const OperatorContext& context) -> JobRunner::Finish {
                const Components basins =
                    watershedFromMinima(reliefForWatershed(image, gradient, depth, context), context);
                const Affinities affinities(image, {AffinitySource::Intensity}, context.progress);
                return [this, name,
                        hierarchy = std::make_shared<const Hierarchy>(linkSegments(
                            basins.labels, basins.count, affinities, Linkage::Mean, context.meter, context.progress))] {
                    workspace_->edit(name, [&](Annotation& a) { a.setHierarchy(hierarchy); });
                    actions_->action("showTreePanel")->trigger();
                };
            });
    }

    void divideIntoZones() {
        const LabelMap labels = workspace_->annotation().labels;
        if (labels.empty()) {
            emit workspace_->failed(tr("Zones are measured from the labels, and there are none yet."));
            return;
        }
        OptionDialog dialog(
            actions_->window(), tr("Influence Zones"),
            tr("A zone is all that lies nearest to one object, or to one piece if there is just one object."));
        const auto result = dialog.addChoice(
            "result", tr("Result"),
            {tr("Voronoi regions, in place of the labels"), tr("Their borders (SKIZ), as a new object")});
        const auto metric = addMetricChoice(dialog);
        if (!dialog.ask()) {
            return;
        }
        const auto zones = [labels, grid = workspace_->grid(), chosen = metric()](const OperatorContext& context) {
            return influenceZones(separateSites(labels, grid, context.progress), grid, chosen, context);
        };
        if (result() == 1) {
            makeObject(tr("SKIZ"), [zones](const OperatorContext& context) { return bordersOfZones(zones(context)); });
            return;
        }
        runOperator(*workspace_, tr("Voronoi Regions"),
                    [this, zones](const OperatorContext& context) -> JobRunner::Finish {
                        return [this, regions = zones(context)] {
                            workspace_->edit(tr("Voronoi Regions"), [&](Annotation& a) { a.setLabels(regions); });
                        };
                    });
    }

    void findSkeleton() {
        const Slice slice{workspace_->activeAxis(), workspace_->crosshair()[workspace_->activeAxis()]};
        const Grid grid = workspace_->grid();
        const LabelMap shape = workspace_->annotation()
                                   .labels.within(LabelMap::fromBox(grid.extent, slice.of(grid.extent), 1))
                                   .only(workspace_->activeObject());
        if (shape.empty()) {
            emit workspace_->failed(tr("The active object has no label on the slice that you last clicked in."));
            return;
        }
        runOperator(*workspace_, tr("Skeleton"), [=, this](const OperatorContext& context) -> JobRunner::Finish {
            context.progress.begin("Skeleton");
            return [this, shape, skeleton = MultiscaleSkeleton(shape, grid, slice, context)] {
                chooseScale(skeleton, shape);
            };
        });
    }

private:
    void chooseScale(const MultiscaleSkeleton& skeleton, const LabelMap& shape) {
        constexpr double kStepsPerPercent = 10;
        OptionDialog dialog(actions_->window(), tr("Skeleton"), tr("A larger scale keeps only the main branches."));
        auto* const slider = named(new QSlider(Qt::Horizontal), "skeletonScale", tr("Scale"));
        slider->setRange(1, qRound(MultiscaleSkeleton::kLargestScale * kStepsPerPercent));
        dialog.addField(slider);
        const auto use = dialog.addChoice("skeletonUse", tr("Keep it as"), {tr("A new object"), tr("An IN marker")});
        const Presentation before = workspace_->presentation();
        const auto chosen = [&] { return skeleton.at(slider->value() / kStepsPerPercent); };
        connect(slider, &QSlider::valueChanged, this,
                [&] { workspace_->present({regionOverlay(shape, chosen()), {}}); });
        slider->setValue(qRound(MultiscaleSkeleton::kDefaultScale * kStepsPerPercent));
        const bool accepted = dialog.ask();
        workspace_->present(before);
        if (accepted && use() == 0) {
            addObject(dialog.windowTitle(), chosen());
        } else if (accepted) {
            paintRegion(*workspace_, chosen(), Layer::Markers, Side::Inside, dialog.windowTitle());
        }
    }

    void makeObject(const QString& name, const std::function<LabelMap(const OperatorContext&)>& find) {
        runOperator(*workspace_, name, [=, this](const OperatorContext& context) -> JobRunner::Finish {
            return [=, this, region = find(context)] { addObject(name, region); };
        });
    }

    void addObject(const QString& name, const LabelMap& region) {
        const LabelMap before = workspace_->annotation().labels;
        Label object = 0;
        workspace_->edit(name, [&](Annotation& a) {
            object = a.table.addObject();
            a.table.setStyle(object, {name.toStdString(), a.table.colour(object)});
            a.addByHand(region, object);
        });
        workspace_->setActiveObject(object);
        if (const std::size_t taken = before.within(workspace_->annotation().labels.only(object)).labelledVoxels();
            taken > 0) {
            emit workspace_->noticed(
                tr("%1 took %L2 voxels from other objects. Undo it to give them back.").arg(name).arg(taken));
        }
        actions_->action("showMarkerPanel")->trigger();
    }

    Workspace* workspace_;
    ActionRegistry* actions_;
};

} // namespace

void addLabelFilters(Workspace& workspace, ActionRegistry& actions) {
    auto* const filters = new LabelFilters(workspace, actions);
    actions.add(Menu::Filters, {.id = "extrema", .text = QObject::tr("Regional M&inima or Maxima…")},
                [filters] { filters->findExtrema(); });
    actions.add(Menu::Filters, {.id = "minimaWatershed", .text = QObject::tr("&Watershed from Minima…")},
                [filters] { filters->floodFromMinima(); });
    actions.add(Menu::Filters, {.id = "zones", .text = QObject::tr("Influence &Zones…")},
                [filters] { filters->divideIntoZones(); });
    actions.add(Menu::Filters, {.id = "skeleton", .text = QObject::tr("&Skeleton of the Slice…")},
                [filters] { filters->findSkeleton(); });
}

} // namespace tarn::ui
