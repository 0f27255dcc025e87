#include "app/cli/command.hpp"
#include "app/cli/run.hpp"
#include "core/measure/intensity.hpp"
#include "core/volume/orientation.hpp"
#include "core/volume/text.hpp"

namespace tarn::cli {
namespace {

class InfoCommand : public Command {
public:
    InfoCommand() : Command("info", "Describe an image") {}

    void declare(Arguments& arguments) override {
        arguments.path("IMAGE", image_, "An image file or a DICOM folder");
        declareReadOptions(arguments, options_);
    }

    void execute(Run& run) override {
        const Scan scan = run.read(image_, options_);
        const auto series = listSeries(image_, run.progress());
        run.startComputing();
        const Volume& volume = scan.volume;
        const Grid& grid = volume.grid();
        const IntensitySummary values = summariseIntensities(volume);
        const double tilt = obliquityDegrees(grid);

        run["format"] = scan.provenance.format;
        run["modality"] = scan.provenance.modality;
        run["size"] = {grid.extent[0], grid.extent[1], grid.extent[2]};
        run["frames"] = volume.frameCount();
        run["type"] = nameOf(volume.type());
        run["spacing"] = grid.spacing.values;
        run["origin"] = grid.origin.values;
        run["axes"] = {grid.axes[0].values, grid.axes[1].values, grid.axes[2].values};
        run["orientation"] = orientationCode(grid);
        run["range"] = {values.range.low, values.range.high};
        run["non_finite"] = values.nonFiniteCount;

        run.answer("Format       " + std::string(trimmed(scan.provenance.format + " " + scan.provenance.modality)));
        run.answer("Size         " + grid.extent.text() +
                   (volume.frameCount() > 1 ? ", " + countText(volume.frameCount()) + " frames" : ""));
        run.answer("Voxel type   " + std::string(nameOf(volume.type())));
        run.answer("Spacing      " + joined(grid.spacing, " × ") + " mm");
        run.answer("Origin       " + joined(grid.origin, ", ") + " mm (LPS)");
        run.answer("Orientation  " + orientationCode(grid) +
                   (tilt > 0.05 ? ", oblique by " + fixedText(tilt, 1) + "°" : ""));
        run.answer("Values       " + roundedText(values.range.low) + " to " + roundedText(values.range.high) +
                   (values.nonFiniteCount > 0 ? ", and " + countText(values.nonFiniteCount) + " not finite" : ""));
        for (std::size_t i = 0; i < series.size(); ++i) {
            run["series"].push_back(series[i].summary);
            run.answer("Series " + std::to_string(i) + "     " + series[i].summary);
        }
    }

private:
    static std::string joined(const Vec3& v, const std::string& separator) {
        return roundedText(v[0]) + separator + roundedText(v[1]) + separator + roundedText(v[2]);
    }

    std::filesystem::path image_;
    ReadOptions options_;
};

} // namespace

std::unique_ptr<Command> makeInfoCommand() {
    return std::make_unique<InfoCommand>();
}

} // namespace tarn::cli
