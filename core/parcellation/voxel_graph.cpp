#include "core/parcellation/voxel_graph.hpp"

#include "core/volume/face_neighbours.hpp"
#include "core/volume/parallel.hpp"

#include <random>

namespace tarn {
namespace {

/// The time courses of a sliding range of voxels, which reaches back to the farthest earlier neighbour.
class CourseWindow {
public:
    CourseWindow(const Volume& series, std::span<const Label> nodes, std::size_t length, MemoryMeter& meter)
        : series_(series), nodes_(nodes), courses_(length),
          charge_(&meter, length * TimeCourse::bytesFor(series.frameCount())) {}

    const TimeCourse& operator[](std::size_t voxel) const { return courses_[voxel % courses_.size()]; }

    /// A few voxels at a time, since they share each frame's cache line.
    void load(std::size_t begin, std::size_t end, Correlation kind) {
        constexpr std::size_t kTogether = 32;
        const std::size_t frames = series_.frameCount();
        parallelRanges(end - begin, kTogether, [&](std::size_t from, std::size_t to) {
            const auto group = nodes_.subspan(begin + from, to - from);
            if (std::ranges::max(group) == 0) {
                return;
            }
            std::vector<double> values(group.size() * frames);
            series_.visit([&](auto voxels) {
                for (std::size_t frame = 0; frame < frames; ++frame) {
                    for (std::size_t i = 0; i < group.size(); ++i) {
                        values[i * frames + frame] =
                            static_cast<double>(voxels[frame * nodes_.size() + begin + from + i]);
                    }
                }
            });
            for (std::size_t i = 0; i < group.size(); ++i) {
                if (group[i] != 0) {
                    courses_[(begin + from + i) % courses_.size()].assign(std::span(values).subspan(i * frames, frames),
                                                                          kind);
                }
            }
        });
    }

private:
    Volume series_;
    std::span<const Label> nodes_;
    std::vector<TimeCourse> courses_;
    MemoryMeter::Charge charge_;
};

} // namespace

Volume numberVoxels(const LabelMap& mask, const Grid& grid) {
    Volume nodes(grid, voxelTypeOf<Label>());
    const std::span<Label> numbers = nodes.writableVoxels<Label>();
    Label last = 0;
    mask.forEachRun([&](const LabelMap::Run& run) {
        std::generate_n(&numbers[run.begin], run.end - run.begin, [&] { return ++last; });
    });
    return nodes;
}

std::vector<Edge> correlateNeighbours(const Volume& series, const Volume& nodes, Correlation kind, MemoryMeter& meter,
                                      Progress& progress) {
    constexpr std::size_t kStep = 1024;
    progress.begin("Weights");
    const Extent& extent = nodes.extent();
    const auto numbers = nodes.voxels<Label>();
    CourseWindow courses(series, numbers, std::min(numbers.size(), extent.stride(extent[2] > 1 ? 2 : 1) + kStep),
                         meter);
    std::vector<Edge> edges;
    edges.reserve(3 * std::size_t{std::ranges::max(numbers)});
    std::vector<std::pair<std::size_t, std::size_t>> pairs;
    for (std::size_t begin = 0; begin < numbers.size(); begin += kStep) {
        const std::size_t end = std::min(numbers.size(), begin + kStep);
        progress.report(begin, numbers.size());
        courses.load(begin, end, kind);
        pairs.clear();
        for (std::size_t voxel = begin; voxel < end; ++voxel) {
            for (std::size_t axis = 0; axis < 3 && numbers[voxel] != 0; ++axis) {
                if (extent.index(voxel)[axis] > 0 && numbers[voxel - extent.stride(axis)] != 0) {
                    pairs.emplace_back(voxel - extent.stride(axis), voxel);
                }
            }
        }
        const std::size_t first = edges.size();
        edges.resize(first + pairs.size());
        parallelRanges(pairs.size(), 16, [&](std::size_t from, std::size_t to) {
            progress.throwIfCancelled();
            for (std::size_t i = from; i < to; ++i) {
                const auto [earlier, later] = pairs[i];
                edges[first + i] = {numbers[earlier], numbers[later], courses[earlier].correlationWith(courses[later])};
            }
        });
    }
    return edges;
}

std::vector<Edge> neighbouringNodes(const Volume& nodes) {
    const auto numbers = nodes.voxels<Label>();
    const FaceNeighbours neighbours(nodes.extent());
    std::vector<Edge> edges;
    for (Position voxel = 0; voxel < numbers.size(); ++voxel) {
        for (const Position next : numbers[voxel] != 0 ? neighbours(voxel) : std::array<Position, 6>{}) {
            if (numbers[next] != 0 && numbers[next] < numbers[voxel]) {
                edges.push_back({numbers[next], numbers[voxel], 0});
            }
        }
    }
    return edges;
}

std::vector<Edge> withShuffledWeights(std::vector<Edge> edges, std::uint64_t seed) {
    std::mt19937_64 random(seed);
    for (std::size_t i = edges.size(); i > 1; --i) { // Not std::shuffle, whose result differs between libraries.
        std::swap(edges[i - 1].affinity, edges[random() % i].affinity);
    }
    return edges;
}

} // namespace tarn
