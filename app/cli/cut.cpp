#include "app/cli/command.hpp"
#include "app/cli/run.hpp"
#include "core/io/tree_files.hpp"
#include "core/measure/segments.hpp"
#include "core/volume/error.hpp"
#include "core/volume/label_conversion.hpp"
#include "core/volume/text.hpp"

namespace tarn::cli {
namespace {

class CutCommand : public Command {
public:
    CutCommand() : Command("cut", "Merge segments along their tree") {}

    void declare(Arguments& arguments) override {
        arguments.path("LABELS", labels_, "The segments, as `hierarchy` wrote them");
        arguments.path("--tree", tree_, "Their tree");
        arguments.number("--affinity", affinity_, "Join the edges with at least this affinity");
        arguments.whole("--count", count_, 1, "Or join edges until this many segments are left");
        arguments.path("-o,--output", output_, "The label volume to write");
    }

    void execute(Run& run) override {
        if (affinity_.has_value() == count_.has_value()) {
            throw UsageError("give either --affinity or --count");
        }
        requireWritableImage(output_);
        requireDistinct(output_, {labels_, tree_});
        const Scan scan = run.read(labels_);
        Hierarchy hierarchy = readHierarchy(concerning(labels_, [&] { return widenedLabels(scan.volume); }), tree_);

        run.startComputing();
        const std::size_t segments = hierarchy.segmentCount();
        const std::size_t level =
            affinity_ ? edgesFrom(hierarchy.tree, *affinity_)
                      : std::min(segments - std::min(count_.value_or(0), segments), hierarchy.tree.size());
        const auto table = cutTable(hierarchy.sizes, std::span(hierarchy.tree).first(level));
        relabelInPlace(hierarchy.segments.writableVoxels<Label>(), table);

        run.startWriting();
        run.writeLabels(output_, hierarchy.segments, scan.provenance);
        if (count_ && *count_ != segments - level) {
            run.warn("The tree can give from " + countText(segments - hierarchy.tree.size()) + " to " +
                     countText(segments) + " segments, not " + countText(*count_) + ".");
        }
        run["count"] = segments - level;
        run["working_bytes"] = std::span(table).size_bytes();
        run.tell("Segments: " + countText(segments - level) + ". Wrote " + output_.string());
    }

private:
    std::filesystem::path labels_;
    std::filesystem::path tree_;
    std::filesystem::path output_;
    std::optional<double> affinity_;
    std::optional<std::size_t> count_;
};

} // namespace

std::unique_ptr<Command> makeCutCommand() {
    return std::make_unique<CutCommand>();
}

} // namespace tarn::cli
