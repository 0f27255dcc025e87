#include "core/document/streamed_result.hpp"

#include "core/arrays/team.hpp"
#include "core/arrays/tiling.hpp"
#include "core/measure/segments.hpp"
#include "core/volume/error.hpp"
#include "core/volume/label_conversion.hpp"
#include "core/volume/parallel.hpp"
#include "core/volume/slice.hpp"

#include <mutex>

namespace tarn {
namespace {

class Survey {
public:
    explicit Survey(const Grid& grid)
        : step_(stepFor(grid.extent)), overview_(coarser(grid, step_), voxelTypeOf<Label>()) {}

    void add(const Volume& part, const Box& box) {
        const std::scoped_lock lock(mutex_);
        auto labels = part.voxels<Label>();
        const std::size_t length = part.extent()[0];
        Slice{0, box.lower[0]}.of(box).forEach(
            [&](const Index3& first) { addRow(std::exchange(labels, labels.subspan(length)).first(length), first); });
    }

    Hierarchy finish(StreamedResult& result) && {
        std::vector<std::uint32_t> sizes(found_.size());
        result.insides.resize(found_.size());
        for (std::size_t label = 1; label < found_.size(); ++label) {
            sizes[label] = static_cast<std::uint32_t>(std::min<std::uint64_t>(found_[label].voxels, UINT32_MAX));
            result.insides[label] = found_[label].middle;
        }
        return {overview_, std::move(sizes), {}};
    }

private:
    struct Found {
        std::uint64_t voxels = 0;
        int longestRun = 0;
        Index3 middle{};
    };

    static int stepFor(const Extent& extent) {
        constexpr double kOverviewVoxels = 8e6;
        return static_cast<int>(std::ceil(std::cbrt(static_cast<double>(extent.voxelCount()) / kOverviewVoxels)));
    }

    static Grid coarser(Grid grid, int step) {
        grid.extent = Tiling(grid.extent, {step, step, step}).counts();
        grid.spacing = grid.spacing * step;
        return grid;
    }

    void addRow(std::span<const Label> row, const Index3& first) {
        for (auto begin = row.begin(); begin != row.end();) {
            const auto end = std::find_if(begin, row.end(), [&](Label label) { return label != *begin; });
            Found& found = entryOf(*begin);
            found.voxels += end - begin;
            const Index3 middle = first + Index3{static_cast<int>(begin - row.begin() + (end - begin) / 2), 0, 0};
            if (std::pair(static_cast<int>(end - begin), middle) > std::pair(found.longestRun, found.middle)) {
                found = {found.voxels, static_cast<int>(end - begin), middle};
            }
            begin = end;
        }
        if (first[1] % step_ == 0 && first[2] % step_ == 0) {
            for (int x = (step_ - first[0] % step_) % step_; x < std::ssize(row); x += step_) {
                overview_.writableVoxels<Label>()[overview_.extent().offset(
                    {(first[0] + x) / step_, first[1] / step_, first[2] / step_})] = row[x];
            }
        }
    }

    Found& entryOf(Label label) {
        if (label >= found_.capacity()) {
            requireRoomForTree(label);
        }
        if (label >= found_.size()) {
            found_.resize(std::size_t{label} + 1);
        }
        return found_[label];
    }

    int step_;
    Volume overview_;
    std::mutex mutex_;
    std::vector<Found> found_{{}};
};

class RelabelledArray : public ArraySource {
public:
    RelabelledArray(SharedArray segments, const Grid& grid, std::vector<Label> table)
        : ArraySource({grid, VoxelType::UInt32, 1, segments->info().chunk}), segments_(std::move(segments)),
          table_(std::move(table)) {}

    [[nodiscard]] Volume read(const Box& box) const override {
        Volume labels = widenedLabels(segments_->read(box));
        if (std::ranges::max(labels.voxels<Label>()) >= table_.size()) {
            throw Error("the segments have changed since they were opened");
        }
        relabelInPlace(labels.writableVoxels<Label>(), table_);
        return labels;
    }

private:
    SharedArray segments_;
    std::vector<Label> table_;
};

} // namespace

Hierarchy surveySegments(const ArraySource& segments, StreamedResult& result, Progress& progress) {
    progress.begin("Measure segments");
    const Index3& chunk = segments.info().chunk;
    const Tiling parts(segments.extent(), chunk == Index3{1, 1, 1} ? Index3{segments.extent()[0], 256, 4} : chunk);
    Survey survey(result.grid);
    Team().share(parts.count(), threadCount(), progress,
                 [&](std::size_t part) { survey.add(widenedLabels(segments.read(parts.box(part))), parts.box(part)); });
    return std::move(survey).finish(result);
}

SharedArray relabelledArray(SharedArray segments, const Grid& grid, std::vector<Label> table) {
    return std::make_shared<const RelabelledArray>(std::move(segments), grid, std::move(table));
}

} // namespace tarn
