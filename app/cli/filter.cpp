#include "app/cli/command.hpp"
#include "app/cli/parameter_options.hpp"
#include "app/cli/run.hpp"
#include "app/cli/shared_options.hpp"
#include "core/methods/operator_on_image.hpp"
#include "core/volume/error.hpp"

namespace tarn::cli {
namespace {

class FilterCommand : public Command {
public:
    FilterCommand() {
        for (const Operator& each : operators()) {
            for (const Operator::Variant& variant : each.variants) {
                if (!variant.name.empty()) {
                    takers_.emplace_back(variant.name, openParameters(each, variant));
                    variants_.emplace_back(each, variant);
                }
            }
        }
    }

    void declare(Arguments& arguments) override {
        std::vector<std::string> names(takers_.size());
        std::ranges::transform(takers_, names.begin(), &ParameterOptions::Taker::first);
        arguments.choice("OPERATOR", chosen_, names, "What to compute");
        arguments.path("IMAGE", image_, "An image file or a DICOM folder");
        arguments.path("-o,--output", output_, "The volume to write");
        options_.declare(arguments, takers_);
        declareReadOptions(arguments, readOptions_);
    }

    void execute(Run& run) override {
        const auto& taker = takers_[chosen_.value()]; // The parser has insisted on IMAGE, which follows.
        const auto& [chosen, variant] = variants_[*chosen_];
        Values values = options_.valuesFor(taker);
        if (variant.fixed) {
            values.set(variant.fixed->first, static_cast<double>(variant.fixed->second));
        }
        requireWritableImage(output_);
        run.keepApart(output_, {image_});
        const Scan scan = run.readVolume(image_, readOptions_);
        const Grid& grid = scan.volume.grid();
        std::filesystem::path blamed = image_;
        for (const auto& [id, path] : options_.files()) {
            run.keepApart(output_, {path});
            values.set(id, readVolumeOnGrid(path, grid, run.progress()));
            blamed = variant.gives == Operator::Gives::Object ? path : blamed; // The object is drawn through its marks.
        }
        if (includes(taker.second, "metric") && !grid.isOrthogonal()) {
            run.warn("The image's axes are not at right angles, and distances are measured as if they were.");
        }

        run.startComputing();
        MemoryMeter meter;
        const OperatorContext context{meter, run.progress(),
                                      values.find<Connectivity>("connectivity").value_or(Connectivity::Faces)};
        const Volume voxels = concerning(blamed, [&, &description = chosen] {
            return report(
                description.apply({scan.volume, labelsTaken(scan.volume, description.takes), values}, context), grid,
                run);
        });

        run.startWriting();
        writeImage(output_, voxels, scan.provenance, Content::Values, run.progress());
        run.warn(noticesOfWriting(output_, grid));
        run["working_bytes"] = meter.peak();
        run.tell("Wrote " + output_.string());
    }

private:
    /// Returns the volume to write.
    static Volume report(const OperatorResult& result, const Grid& grid, Run& run) {
        if (!result.path.empty()) {
            run["path"] = result.path;
        }
        if (result.count) {
            run["count"] = *result.count;
        }
        return voxelsOf(result, grid);
    }

    /// Both have an entry for each name.
    std::vector<ParameterOptions::Taker> takers_;
    std::vector<std::pair<Operator, Operator::Variant>> variants_;
    std::optional<std::size_t> chosen_;
    std::filesystem::path image_;
    std::filesystem::path output_;
    ReadOptions readOptions_;
    ParameterOptions options_;
};

} // namespace

constexpr CommandEntry kFilterCommand{"filter", "Apply an operator of the image foresting transform",
                                      makeCommand<FilterCommand>};

} // namespace tarn::cli
