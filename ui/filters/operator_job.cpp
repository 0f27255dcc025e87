#include "ui/filters/operator_job.hpp"

#include "core/volume/text.hpp"
#include "ui/shell/option_dialog.hpp"
#include "ui/shell/qt_conversions.hpp"

namespace tarn::ui {

void runOperator(Workspace& workspace, const QString& name,
                 const std::function<JobRunner::Finish(const OperatorContext&)>& work) {
    workspace.computations().supersede(
        name, [&workspace, name, work, voxels = workspace.grid().extent.voxelCount()](Progress& progress) {
            const Stopwatch clock;
            MemoryMeter meter;
            const JobRunner::Finish finish = work({meter, progress});
            progress.showTotals(voxels, clock.seconds(), meter.peak());
            return [&workspace, name, finish, seconds = clock.seconds()] {
                emit workspace.confirmed(QObject::tr("%1 took %2").arg(name, toQt(secondsText(seconds))));
                finish();
            };
        });
}

std::function<Metric()> addMetricChoice(OptionDialog& dialog) {
    const auto index = dialog.addChoice(
        "metric", QObject::tr("Distance"),
        {QObject::tr("Exact Euclidean"), QObject::tr("Propagated: zones are connected"), QObject::tr("Chamfer")});
    return [index] { return static_cast<Metric>(index()); };
}

} // namespace tarn::ui
