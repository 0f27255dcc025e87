#include "app/cli/arguments.hpp"
#include "app/cli/command.hpp"
#include "app/cli/filter_operators.hpp"
#include "app/cli/places.hpp"
#include "app/cli/run.hpp"
#include "app/cli/shared_options.hpp"
#include "core/operators/skeleton.hpp"
#include "core/volume/error.hpp"

namespace tarn::cli {
namespace {

class FilterCommand : public Command {
public:
    FilterCommand() : Command("filter", "Apply an operator of the image foresting transform") {}

    void declare(Arguments& arguments) override {
        std::vector<std::string> names;
        std::ranges::transform(operators_, std::back_inserter(names), &FilterOperator::name);
        arguments.choice("OPERATOR", chosen_, names, "What to compute");
        arguments.path("IMAGE", image_, "An image file or a DICOM folder");
        arguments.path("-o,--output", output_, "The volume to write");
        arguments.choice("--connectivity", given_.connectivity, {"6", "18", "26"},
                         "How many neighbours a voxel has (default: 6)");
        arguments.choice("--ties", given_.ties, {"fifo", "lifo"},
                         "minima, maxima: mark every voxel of each, or just one (default: fifo)");
        arguments.number("--height", given_.height,
                         "h-minima, h-maxima, watershed: the depth or height that counts as noise");
        arguments.whole("--size", given_.size, 1,
                        "area-opening, area-closing: the fewest voxels that a dome or basin keeps");
        arguments.path("--marker", marker_, "reconstruct: the marker image. boundary: landmarks, labelled in order");
        arguments.choice("--kind", given_.kind, {"superior", "inferior", "local"},
                         "reconstruct: the kind (default: superior)");
        arguments.flag("--gradient", given_.gradient, "watershed: flood the image's gradient");
        arguments.flag("--propagated", given_.propagated,
                       "distance, voronoi, skiz: the propagated approximation, whose zones are connected");
        arguments.number("--scale", given_.scale, "skeleton: the least scale, in percent of the contour (default: 5)");
        arguments.text(
            "--slice", "x|y|z:N", [this](const std::string& text) { given_.slice = parseSlice("--slice", text); },
            "skeleton, boundary: the slice");
        arguments.choice("--bright-side", given_.brightSide, {"right", "left"},
                         "boundary: the side of the path that is brighter (default: the cheaper one)");
        arguments.flag("--closed", given_.closed, "boundary: return to the first landmark");
        arguments.flag("--fill", given_.fill, "boundary: close it and label its inside too");
        declareReadOptions(arguments, readOptions_);
    }

    void execute(Run& run) override {
        const FilterOperator& chosen = operators_[chosen_.value()]; // The parser has insisted on IMAGE, which follows.
        checkOptions(chosen);
        requireWritableImage(output_);
        run.keepApart(output_, {image_, marker_});
        const Scan scan = run.readVolume(image_, readOptions_);
        if (marker_) {
            given_.marker = readVolumeOnGrid(*marker_, scan.volume.grid(), run.progress());
        }

        run.startComputing();
        MemoryMeter meter;
        const OperatorContext context{meter, run.progress(), given_.connectivity.value_or(Connectivity::Faces)};
        const Volume result =
            concerning(chosen.name == "boundary" ? *marker_ : image_, // Its errors are the landmarks'.
                       [&] { return chosen.apply(scan.volume, given_, context, run); });

        run.startWriting();
        writeImage(output_, result, scan.provenance, Content::Values, run.progress());
        run.warn(noticesOfWriting(output_, result.grid()));
        run["working_bytes"] = meter.peak();
        run.tell("Wrote " + output_.string());
    }

private:
    void checkOptions(const FilterOperator& chosen) const {
        const std::map<std::string, bool> isGiven{{"--marker", marker_.has_value()},
                                                  {"--kind", given_.kind.has_value()},
                                                  {"--connectivity", given_.connectivity.has_value()},
                                                  {"--ties", given_.ties.has_value()},
                                                  {"--height", given_.height.has_value()},
                                                  {"--size", given_.size.has_value()},
                                                  {"--scale", given_.scale.has_value()},
                                                  {"--slice", given_.slice.has_value()},
                                                  {"--bright-side", given_.brightSide.has_value()},
                                                  {"--gradient", given_.gradient},
                                                  {"--propagated", given_.propagated},
                                                  {"--closed", given_.closed},
                                                  {"--fill", given_.fill}};
        for (const auto& [option, given] : isGiven) {
            const bool required = std::ranges::count(chosen.required, option) > 0;
            if (given != required && std::ranges::count(chosen.optional, option) == 0) {
                throw UsageError(chosen.name + (required ? " needs " : " does not take ") + option);
            }
        }
        if (given_.height.value_or(0) < 0) {
            throw UsageError("--height cannot be negative");
        }
        if (given_.scale && (*given_.scale <= 0 || *given_.scale > MultiscaleSkeleton::kLargestScale)) {
            throw UsageError("--scale takes a percentage above 0 and up to 50");
        }
    }

    std::vector<FilterOperator> operators_ = filterOperators();
    std::optional<std::size_t> chosen_;
    std::filesystem::path image_;
    std::filesystem::path output_;
    std::optional<std::filesystem::path> marker_;
    ReadOptions readOptions_;
    FilterArguments given_;
};

} // namespace

std::unique_ptr<Command> makeFilterCommand() {
    return std::make_unique<FilterCommand>();
}

} // namespace tarn::cli
