#include "app/cli/chunked_run.hpp"
#include "app/cli/command.hpp"
#include "app/cli/join_team.hpp"
#include "app/cli/parameter_options.hpp"
#include "app/cli/run.hpp"
#include "app/cli/shared_options.hpp"
#include "app/cli/side_files.hpp"
#include "core/io/array_files.hpp"
#include "core/io/tables/tables.hpp"
#include "core/methods/tree_parameters.hpp"
#include "core/volume/error.hpp"
#include "core/volume/text.hpp"

namespace tarn::cli {
namespace {

class HierarchyCommand : public Command {
public:
    void declare(Arguments& arguments) override {
        arguments.path("INPUT", input_, "Affinities, a boundary map or a scan");
        arguments.path("-o,--output", output_, "The label volume to write");
        arguments.path("--tree", tree_, "The CSV file for the tree");
        arguments.path("--region-graph", regionGraph_, "Also write every pair of touching segments as CSV");
        arguments.choice("--input", source_, {"affinities", "boundaries", "intensity"},
                         "By default affinities for a 4D array, else intensity");
        parameters_.declare(arguments, {{"hierarchy", hierarchyParameters()}});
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
        const auto source = source_.value_or(info.frames > 1 ? AffinitySource::Affinities : AffinitySource::Intensity);
        const Values values =
            withHierarchyDefaults(parameters_.valuesFor({"hierarchy", hierarchyParameters()}), source);
        const AffinityOptions affinityOptions = affinityOptionsOf(values, source);
        const HierarchyOptions options = hierarchyOptionsOf(values);
        check(affinityOptions, options);
        const auto writeTables = [&](std::span<const Edge> tree, std::span<const Edge> graph) {
            tables.write(tree_, [&](OutputFile& file) { writeEdges(file, tree); });
            tables.write(regionGraph_, [&](OutputFile& file) { writeEdges(file, graph); });
        };

        std::size_t count = 0;
        if (chunking_.edge || chunking_.workFolder || team->size() > 1 || !fitsInMemory(info, options)) {
            const ChunkedJob job{
                input_, output_, readOptions_, {affinityOptions, options, {}, regionGraph_.has_value()}, chunking_};
            count = runInChunks(job, input, *team, run, writeTables, [&] { tables.commit(); });
        } else {
            const Volume volume = input.files.empty() ? input.voxels->read(Box::of(info.grid.extent))
                                                      : readWhole(input, run.progress()).volume;
            run.startComputing();
            const Hierarchy hierarchy = concerning(input_, [&] {
                const Affinities affinities(volume, affinityOptions, run.progress());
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

    static void check(const AffinityOptions& affinityOptions, const HierarchyOptions& options) {
        if (affinityOptions.invert && affinityOptions.source == AffinitySource::Intensity) {
            throw UsageError("--invert has no effect on intensities; for a boundary map, add --input boundaries");
        }
        try {
            options.check();
        } catch (const Error& error) {
            throw UsageError(error.what());
        }
    }

    std::filesystem::path input_;
    std::filesystem::path output_;
    std::filesystem::path tree_;
    std::optional<std::filesystem::path> regionGraph_;
    ReadOptions readOptions_;
    std::optional<AffinitySource> source_;
    ParameterOptions parameters_;
    Chunking chunking_;
};

} // namespace

constexpr CommandEntry kHierarchyCommand{
    "hierarchy", "Split a volume into segments, and build the tree of their merges", makeCommand<HierarchyCommand>};

} // namespace tarn::cli
