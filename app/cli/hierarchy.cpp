#include "app/cli/command.hpp"
#include "app/cli/run.hpp"
#include "core/io/tree_files.hpp"
#include "core/volume/error.hpp"
#include "core/volume/text.hpp"

namespace tarn::cli {
namespace {

class HierarchyCommand : public Command {
public:
    HierarchyCommand() : Command("hierarchy", "Split a volume into segments, and build the tree of their merges") {}

    void declare(Arguments& arguments) override {
        arguments.path("INPUT", input_, "Affinities, a boundary map or a scan");
        arguments.path("-o,--output", output_, "The label volume to write");
        arguments.path("--tree", tree_, "The CSV file for the tree");
        arguments.path("--region-graph", regionGraph_, "Also write every pair of touching segments as CSV");
        arguments.choice("--input", source_, {"affinities", "boundaries", "intensity"},
                         "By default affinities for a 4D array, else intensity");
        arguments.flag("--invert", affinityOptions_.invert, "The values are low where the input should be high");
        arguments.choice("--channels", affinityOptions_.channels, {"zyx", "xyz"}, "The order of the affinity channels");
        arguments.number("--high", high_, "Affinities from here up count as infinite");
        arguments.number("--low", low_, "A voxel with no affinity above this is a segment by itself");
        arguments.whole("--min-size", minSize_, 0, "Smaller segments join a neighbour, or else become 0");
        arguments.number("--merge-affinity", mergeAffinity_, "No weaker edge joins segments for their size");
        arguments.choice("--linkage", linkage_, {"single", "mean"},
                         "Merge by the strongest edge, or by the mean of all");
        declareReadOptions(arguments, readOptions_);
    }

    void execute(Run& run) override {
        requireWritableImage(output_);
        requireDistinct(output_, {input_, tree_, regionGraph_});
        requireDistinct(tree_, {input_, regionGraph_});
        OutputFile treeFile(tree_);
        std::optional<OutputFile> graphFile;
        if (regionGraph_) {
            requireDistinct(*regionGraph_, {input_});
            graphFile.emplace(*regionGraph_);
        }
        const Scan scan = run.read(input_, readOptions_);
        affinityOptions_.source =
            source_.value_or(scan.volume.frameCount() > 1 ? AffinitySource::Affinities : AffinitySource::Intensity);
        const HierarchyOptions options = chosenOptions();

        run.startComputing();
        const Hierarchy hierarchy = concerning(input_, [&] {
            const Affinities affinities(scan.volume, affinityOptions_, run.progress());
            run.warn(affinities.warnings());
            return buildHierarchy(affinities, options, run.progress());
        });

        run.startWriting();
        writeEdges(treeFile, hierarchy.tree);
        treeFile.flush();
        if (graphFile) {
            writeEdges(*graphFile, hierarchy.regionGraph);
            graphFile->flush();
        }
        run.writeLabels(output_, hierarchy.segments, scan.provenance);
        treeFile.commit();
        if (graphFile) {
            graphFile->commit();
        }
        run["count"] = hierarchy.segmentCount();
        run["working_bytes"] = hierarchy.workingBytes;
        run["thresholds"] = {{"high", options.high},
                             {"low", options.low},
                             {"min_size", options.minSize},
                             {"merge_affinity", options.mergeAffinity}};
        if (hierarchy.segmentCount() == 0) {
            run.warn("No segment reached the minimum size.");
        }
        run.tell("Segments: " + countText(hierarchy.segmentCount()) + ". Wrote " + output_.string() + " and " +
                 tree_.string());
    }

private:
    [[nodiscard]] HierarchyOptions chosenOptions() const {
        if (affinityOptions_.invert && affinityOptions_.source == AffinitySource::Intensity) {
            throw UsageError("--invert has no effect on intensities; for a boundary map, add --input boundaries");
        }
        const auto defaults = HierarchyOptions::suitedTo(affinityOptions_.source);
        const HierarchyOptions options{high_.value_or(defaults.high), low_.value_or(defaults.low),
                                       minSize_.value_or(defaults.minSize),
                                       mergeAffinity_.value_or(defaults.mergeAffinity), linkage_};
        try {
            options.check();
        } catch (const Error& error) {
            throw UsageError(error.what());
        }
        return options;
    }

    std::filesystem::path input_;
    std::filesystem::path output_;
    std::filesystem::path tree_;
    std::optional<std::filesystem::path> regionGraph_;
    ReadOptions readOptions_;
    std::optional<AffinitySource> source_;
    AffinityOptions affinityOptions_;
    std::optional<double> high_;
    std::optional<double> low_;
    std::optional<std::uint32_t> minSize_;
    std::optional<double> mergeAffinity_;
    Linkage linkage_ = Linkage::Single;
};

} // namespace

std::unique_ptr<Command> makeHierarchyCommand() {
    return std::make_unique<HierarchyCommand>();
}

} // namespace tarn::cli
