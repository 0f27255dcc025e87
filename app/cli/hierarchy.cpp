#include "app/cli/chunked_run.hpp"
#include "app/cli/command.hpp"
#include "app/cli/join_team.hpp"
#include "app/cli/run.hpp"
#include "app/cli/shared_options.hpp"
#include "app/cli/side_files.hpp"
#include "core/io/array_files.hpp"
#include "core/io/tables/tree_files.hpp"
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
        arguments.whole("--chunk", chunking_.edge, 1, "Work in cubes of this many voxels a side");
        declareMemoryLimit(arguments, chunking_.memory);
        arguments.path("--work-dir", chunking_.workFolder, "Keep intermediate results here, and resume from them");
        declareReadOptions(arguments, readOptions_);
    }

    void execute(Run& run) override {
        const std::unique_ptr<Team> team = joinTeam();
        if (!team->isLeader()) {
            run.silence();
        }
        run.keepApart(output_, {input_, tree_, regionGraph_, chunking_.workFolder});
        SideFiles tables({input_}, team->isLeader() ? std::vector<SideFiles::OptionalPath>{tree_, regionGraph_}
                                                    : std::vector<SideFiles::OptionalPath>{});
        team->onLeader(run.progress(), [this] { requireWritableImage(output_); });
        const auto limit = chunking_.memory ? std::optional<MemoryLimit>(*chunking_.memory) : std::nullopt;

        const OpenArray input = open(run);
        const ArrayInfo& info = input.voxels->info();
        affinityOptions_.source =
            source_.value_or(info.frames > 1 ? AffinitySource::Affinities : AffinitySource::Intensity);
        const HierarchyOptions options = chosenOptions();
        const auto writeTables = [&](std::span<const Edge> tree, std::span<const Edge> graph) {
            tables.write(tree_, [&](OutputFile& file) { writeEdges(file, tree); });
            tables.write(regionGraph_, [&](OutputFile& file) { writeEdges(file, graph); });
        };

        std::size_t count = 0;
        if (chunking_.edge || chunking_.workFolder || team->size() > 1 || !fitsInMemory(info, options)) {
            const ChunkedJob job{
                input_, output_, readOptions_, {affinityOptions_, options, {}, regionGraph_.has_value()}, chunking_};
            count = runInChunks(job, input, *team, run, writeTables, [&] { tables.commit(); });
        } else {
            const Volume volume = input.files.empty() ? input.voxels->read(Box::of(info.grid.extent))
                                                      : readWhole(input, run.progress()).volume;
            run.startComputing();
            const Hierarchy hierarchy = concerning(input_, [&] {
                const Affinities affinities(volume, affinityOptions_, run.progress());
                run.warn(affinities.warnings());
                return buildHierarchy(affinities, options, run.progress());
            });
            run.startWriting();
            writeTables(hierarchy.tree, hierarchy.regionGraph);
            run.writeLabels(output_, hierarchy.segments, input.provenance);
            tables.commit();
            count = hierarchy.segmentCount();
            run["working_bytes"] = hierarchy.workingBytes;
        }
        team->wait(run.progress());

        run["count"] = count;
        run["thresholds"] = {{"high", options.high},
                             {"low", options.low},
                             {"min_size", options.minSize},
                             {"merge_affinity", options.mergeAffinity}};
        if (count == 0) {
            run.warn("No segment reached the minimum size.");
        }
        run.tell("Segments: " + countText(count) + ". Wrote " + output_.string() + " and " + tree_.string());
    }

private:
    /// An array stays on disk for now. Any other format has to be read whole.
    OpenArray open(Run& run) {
        if (const auto array = readOptions_.frame || readOptions_.series ? std::nullopt : openArray(input_)) {
            return *array;
        }
        const Scan scan = run.read(input_, readOptions_);
        return {arrayOf(scan.volume), scan.provenance};
    }

    [[nodiscard]] bool fitsInMemory(const ArrayInfo& info, const HierarchyOptions& options) const {
        const std::size_t voxels = info.grid.extent.voxelCount();
        return voxels <= Extent::kMaxVoxels && chunking_.bytesPerVoxel(info, options) * static_cast<double>(voxels) <
                                                   static_cast<double>(availableMemory());
    }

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
    Chunking chunking_;
};

} // namespace

std::unique_ptr<Command> makeHierarchyCommand() {
    return std::make_unique<HierarchyCommand>();
}

} // namespace tarn::cli
