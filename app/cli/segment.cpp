#include "app/cli/command.hpp"
#include "app/cli/run.hpp"
#include "core/ift/flood_figures.hpp"
#include "core/ift/marker_segmentation.hpp"
#include "core/volume/error.hpp"
#include "core/volume/label_conversion.hpp"
#include "core/volume/text.hpp"

namespace tarn::cli {
namespace {

class SegmentCommand : public Command {
public:
    SegmentCommand() : Command("segment", "Segment an image from markers") {}

    void declare(Arguments& arguments) override {
        arguments.path("IMAGE", image_, "An image file or a DICOM folder");
        arguments.path("--markers", markers_, "A label volume; each non-zero value is a label");
        arguments.path("-o,--output", output_, "The label volume to write");
        arguments.whole("--background", options_.background, 1, "The OUT marker, whose region is written as 0");
        arguments.path("--mask", mask_, "Segment only where this volume is not 0");
        arguments.path("--cost-map", costMap_, "Also write each voxel's path cost");
        arguments.choice("--method", options_.method, {"watershed"}, "What a path costs");
        arguments.choice("--queue", options_.queue, {"bricks"}, "The watershed's priority queue");
        declareReadOptions(arguments, readOptions_);
    }

    void execute(Run& run) override {
        requireWritableImage(output_);
        requireDistinct(output_, {image_, markers_, mask_, costMap_});
        if (costMap_) {
            requireWritableImage(*costMap_);
            requireDistinct(*costMap_, {image_, markers_, mask_});
        }
        const Scan scan = run.readVolume(image_, readOptions_);
        const Grid& grid = scan.volume.grid();
        const LabelMap markers = readLabels(markers_, grid, run.progress());
        if (mask_) {
            options_.mask = readMask(*mask_, grid, run.progress());
        }
        options_.wantCosts = costMap_.has_value();

        run.startComputing();
        const Segmentation result = segment(scan, markers, run.progress());
        const Volume labels = concerning(image_, [&] { return toVolume(result.labels, grid); });

        run.startWriting();
        OutputFile labelFile(output_);
        writeVolume(labelFile, labels, scan.provenance, run.progress());
        labelFile.flush();
        if (costMap_ && result.costs) {
            OutputFile costFile(*costMap_);
            writeVolume(costFile, *result.costs, scan.provenance, run.progress());
            costFile.commit();
        }
        labelFile.commit();
        report(run, result, grid);
    }

private:
    Segmentation segment(const Scan& scan, const LabelMap& markers, Progress& progress) const {
        try {
            return segmentFromMarkers(scan.volume, markers, options_, progress);
        } catch (const MarkerError& error) {
            throw FileError(markers_, error.what());
        } catch (const Error& error) {
            throw FileError(image_, error.what());
        }
    }

    void report(Run& run, const Segmentation& result, const Grid& grid) const {
        constexpr std::size_t kLabelsToTell = 12;
        const SegmentationStatistics& statistics = result.statistics;
        run.warn(result.warnings);
        run["working_bytes"] = statistics.workingBytes;
        run["variant_one_bytes"] = static_cast<std::size_t>(variantOneBytes(grid.extent));
        run["queue"] = {{"peak_entries", statistics.queue.peakEntries},
                        {"peak_bricks", statistics.queue.peakBricks},
                        {"brick_fill", statistics.queue.brickFill}};
        run["labels"] = Json::array();
        const auto counts = result.labels.voxelCounts();
        for (const auto& [label, voxels] : counts) {
            const double millilitres = static_cast<double>(voxels) * grid.voxelMillilitres();
            run["labels"].push_back({{"label", label}, {"voxels", voxels}, {"millilitres", millilitres}});
            if (counts.size() <= kLabelsToTell) {
                run.tell("Label " + std::to_string(label) + ": " + countText(voxels) + " voxels, " +
                         fixedText(millilitres, 2) + " mL");
            }
        }
        run.tell("Segmented in " + secondsText(statistics.seconds) + " with " +
                 bytesText(static_cast<double>(statistics.workingBytes)) + " of working memory. Wrote " +
                 output_.string());
    }

    std::filesystem::path image_;
    std::filesystem::path markers_;
    std::filesystem::path output_;
    std::optional<std::filesystem::path> mask_;
    std::optional<std::filesystem::path> costMap_;
    ReadOptions readOptions_;
    SegmentationOptions options_;
};

} // namespace

std::unique_ptr<Command> makeSegmentCommand() {
    return std::make_unique<SegmentCommand>();
}

} // namespace tarn::cli
