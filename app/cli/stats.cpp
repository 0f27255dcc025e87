#include "app/cli/command.hpp"
#include "app/cli/run.hpp"
#include "app/cli/shared_options.hpp"
#include "core/io/tables/tables.hpp"
#include "core/volume/text.hpp"

namespace tarn::cli {
namespace {

class StatsCommand : public Command {
public:
    void declare(Arguments& arguments) override {
        arguments.path("LABELS", labels_, "A label volume");
        arguments.path("--image", image_, "Also measure this image's values, on its grid");
        arguments.path("-o,--output", output_, "The CSV file to write, instead of standard output");
        declareReadOptions(arguments, readOptions_);
    }

    void execute(Run& run) override {
        if (output_) {
            run.keepApart(*output_, {labels_, image_});
        }
        if (!image_ && (readOptions_.frame || readOptions_.series)) {
            run.warn("--frame and --series choose from --image, and have no effect without it.");
        }
        const auto image = image_ ? std::optional(run.readVolume(*image_, readOptions_).volume) : std::nullopt;
        const LabelFile file = run.readLabels(labels_, image ? std::optional(image->grid()) : std::nullopt);

        run.startComputing();
        const auto rows = measureLabels(file.labels, file.grid, image);
        const std::string csv = statisticsCsv(rows, file.styles);
        run["labels"] = Json::array();
        for (const LabelStatistics& row : rows) {
            const auto [x, y, z] = row.bounds.upper;
            Json entry{{"label", row.label},
                       {"name", styleOf(file.styles, row.label).name},
                       {"voxels", row.voxels},
                       {"millilitres", row.millilitres},
                       {"centroid", row.centroid.values},
                       {"bounds", {row.bounds.lower, Index3{x - 1, y - 1, z - 1}}}};
            if (row.valueCount > 0) {
                entry.update({{"mean", row.mean},
                              {"deviation", row.deviation},
                              {"min", row.range.low},
                              {"max", row.range.high}});
            }
            run["labels"].push_back(entry);
        }

        run.startWriting();
        if (output_) {
            writeWhole(*output_, csv);
            run.tell("Wrote " + output_->string());
        } else {
            run.answer(std::string(trimmed(csv)));
        }
    }

private:
    std::filesystem::path labels_;
    std::optional<std::filesystem::path> image_;
    std::optional<std::filesystem::path> output_;
    ReadOptions readOptions_;
};

} // namespace

constexpr CommandEntry kStatsCommand{"stats", "Measure each label", makeCommand<StatsCommand>};

} // namespace tarn::cli
