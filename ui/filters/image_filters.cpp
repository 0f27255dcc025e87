#include "ui/filters/image_filters.hpp"

#include "core/filters/gradient.hpp"
#include "core/io/image_files.hpp"
#include "core/operators/distance.hpp"
#include "core/operators/reconstruction.hpp"
#include "ui/actions/file_exporter.hpp"
#include "ui/filters/operator_job.hpp"
#include "ui/shell/action_registry.hpp"
#include "ui/shell/option_dialog.hpp"

#include <QMenu>

namespace tarn::ui {
namespace {

using ImageOperator = std::function<Volume(const Volume&, const OperatorContext&)>;

enum class Result : std::uint8_t {
    SameUnits,
    OtherUnits,
    /// Of the labels, which therefore must not be computed again from it.
    Measurement,
};

class ImageFilters : public QObject {
public:
    ImageFilters(Workspace& workspace, QWidget& window) : QObject(&window), workspace_(&workspace), window_(&window) {}

    void suppress(Polarity polarity, const QString& name) {
        OptionDialog dialog(*window_, name,
                            polarity == Polarity::Basins
                                ? tr("Dark spots that are shallower than this vanish. No edge moves.")
                                : tr("Bright spots that are lower than this vanish. No edge moves."));
        const auto height = dialog.addNumber("height", tr("Height"), {0, 1e15},
                                             workspace_->display().contrast.width() / 10, {}, isWhole());
        if (dialog.ask()) {
            apply(name, [polarity, h = height()](const Volume& image, const OperatorContext& context) {
                return suppressExtrema(image, h, polarity, context);
            });
        }
    }

    void levelByArea(Polarity polarity, const QString& name) {
        OptionDialog dialog(*window_, name,
                            polarity == Polarity::Basins
                                ? tr("Dark spots that are smaller than this vanish. No edge moves.")
                                : tr("Bright spots that are smaller than this vanish. No edge moves."));
        const auto size = dialog.addNumber("size", tr("Size"), {1, 2e9}, 100, tr(" voxels"), true);
        if (dialog.ask()) {
            apply(name, [polarity, voxels = static_cast<std::size_t>(size())](const Volume& image,
                                                                              const OperatorContext& context) {
                return levelSmall(image, voxels, polarity, context);
            });
        }
    }

    void reconstructFromMarkers() {
        const LabelMap seeds = workspace_->annotation().markers.only(workspace_->activeObject());
        if (seeds.empty()) {
            emit workspace_->failed(
                tr("A reconstruction starts from the active object's IN markers. Paint one first."));
            return;
        }
        OptionDialog dialog(*window_, tr("Reconstruction"), tr("Starts from the active object's IN markers."));
        const auto kind = dialog.addChoice("kind", tr("Kind"),
                                           {tr("Superior: keep only the marked dark parts"),
                                            tr("Inferior: keep only the marked bright parts"),
                                            tr("Local: fill the marked dark parts to a level")});
        const auto level = dialog.addNumber("level", tr("Level"), {-1e15, 1e15},
                                            workspace_->display().contrast.centre(), {}, isWhole());
        dialog.showOnlyFor("kind", static_cast<int>(Reconstruction::Local), {"level"});
        if (dialog.ask()) {
            apply(dialog.windowTitle(), [seeds, chosen = static_cast<Reconstruction>(kind()),
                                         top = level()](const Volume& image, const OperatorContext& context) {
                return reconstruct(
                    image, markerOn(seeds, image, chosen == Reconstruction::Local ? std::optional(top) : std::nullopt),
                    chosen, context);
            });
        }
    }

    void measureDistance() {
        if (!workspace_->checkActiveObjectHasLabel()) {
            return;
        }
        OptionDialog dialog(*window_, tr("Distance"),
                            tr("Shows each voxel's distance from the active object, in millimetres."));
        const auto metric = addMetricChoice(dialog);
        if (dialog.ask()) {
            apply(
                dialog.windowTitle(),
                [labels = workspace_->annotation().labels, object = workspace_->activeObject(),
                 chosen = metric()](const Volume& image, const OperatorContext& context) {
                    return distanceTo(labels.only(object), image.grid(), chosen, context);
                },
                Result::Measurement);
        }
    }

    void apply(const QString& name, const ImageOperator& filter, Result kind = Result::SameUnits) {
        const SegmentationSettings settings = workspace_->annotation().settings;
        runOperator(
            *workspace_, name,
            [=, this, image = workspace_->document().image()](const OperatorContext& context) -> JobRunner::Finish {
                const auto& earlier = settings.filtered;
                const auto result = std::make_shared<const FilteredImage>(FilteredImage{
                    filter(image, context), (earlier ? earlier->description + ", " : "") + name.toStdString(),
                    kind == Result::SameUnits && (!earlier || earlier->keepsUnits)});
                return [=, this] {
                    if (const SegmentationSettings& now = workspace_->annotation().settings;
                        now.frame == settings.frame && now.filtered == settings.filtered) {
                        workspace_->edit(name, [&](Annotation& a) {
                            const bool wereSetAside =
                                a.settings.filtered && a.source == a.sourceNow(LabelSource::Kind::Manual);
                            a.settings.filtered = result;
                            if (kind == Result::Measurement || wereSetAside) {
                                a.source = a.sourceNow(LabelSource::Kind::Manual);
                            }
                        });
                    } else {
                        emit workspace_->noticed(
                            tr("%1 was not applied, because the image changed in the meantime.").arg(name));
                    }
                };
            });
    }

private:
    [[nodiscard]] bool isWhole() const {
        return visitType(workspace_->document().image().type(), []<class T>(T) { return std::is_integral_v<T>; });
    }

    Workspace* workspace_;
    QWidget* window_;
};

} // namespace

void addImageFilters(Workspace& workspace, ActionRegistry& actions) {
    auto* const filters = new ImageFilters(workspace, actions.window());
    const auto add = [&](const QString& id, const QString& text, const std::function<void(const QString& name)>& act) {
        actions.add(Menu::Filters, {.id = id, .text = text},
                    [act, name = QString(text).remove('&').remove(u'…')] { act(name); });
    };
    const auto enclosed = [filters](Polarity polarity) {
        return [=](const QString& name) {
            filters->apply(name, [polarity](const Volume& image, const OperatorContext& context) {
                return levelEnclosed(image, polarity, context);
            });
        };
    };
    add("hMinima", QObject::tr("H-&Minima…"),
        [filters](const QString& name) { filters->suppress(Polarity::Basins, name); });
    add("hMaxima", QObject::tr("H-Ma&xima…"),
        [filters](const QString& name) { filters->suppress(Polarity::Domes, name); });
    add("areaClosing", QObject::tr("Area &Closing…"),
        [filters](const QString& name) { filters->levelByArea(Polarity::Basins, name); });
    add("areaOpening", QObject::tr("Area &Opening…"),
        [filters](const QString& name) { filters->levelByArea(Polarity::Domes, name); });
    add("closeHoles", QObject::tr("Close &Holes"), enclosed(Polarity::Basins));
    add("removeDomes", QObject::tr("Remove &Domes"), enclosed(Polarity::Domes));
    add("reconstruct", QObject::tr("&Reconstruction…"),
        [filters](const QString&) { filters->reconstructFromMarkers(); });
    add("gradient", QObject::tr("&Gradient"), [filters](const QString& name) {
        filters->apply(
            name,
            [](const Volume& image, const OperatorContext& context) { return smoothGradient(image, context.progress); },
            Result::OtherUnits);
    });
    add("distance", QObject::tr("Dis&tance…"), [filters](const QString&) { filters->measureDistance(); });
    actions.menu(Menu::Filters).addSeparator();
}

void addFilteredImageActions(Workspace& workspace, ActionRegistry& actions, FileExporter& exporter) {
    actions.menu(Menu::Filters).addSeparator();
    QAction* const back = actions.add(
        Menu::Filters,
        {.id = "backToScan", .text = QObject::tr("&Back to the Scan"), .shortcuts = {QKeySequence("Ctrl+0")}},
        [&workspace] {
            workspace.edit(QObject::tr("Back to the Scan"), [](Annotation& a) { a.settings.filtered.reset(); });
        });
    QAction* const write = actions.add(
        Menu::Filters, {.id = "exportFiltered", .text = QObject::tr("&Export the Filtered Image…")},
        [&workspace, &exporter] {
            exporter.exportFile({QObject::tr("Export the Filtered Image"), "-filtered", imageExtensions()},
                                [image = workspace.document().image(), source = workspace.document().scan().provenance](
                                    const std::filesystem::path& path, Progress& progress) {
                                    writeImage(path, image, source, Content::Values, progress);
                                });
        });
    QObject::connect(&workspace, &Workspace::annotationChanged, back, [&workspace, back, write] {
        back->setEnabled(workspace.annotation().settings.filtered != nullptr);
        write->setEnabled(back->isEnabled());
    });
}

} // namespace tarn::ui
