#include "core/measure/segments.hpp"

#include "core/volume/parallel.hpp"

#include <numeric>

namespace tarn {
namespace {

/// Calls `visit(first voxel, length, label)` for each stretch of one label within a row, in raster order.
template <class Visit>
void forEachSegmentRun(const Volume& segments, const Visit& visit) {
    const Extent& extent = segments.extent();
    for (std::size_t row = 0; row < extent.rowCount(); ++row) {
        const auto labels = segments.voxels<Label>().subspan(row * extent[0], extent[0]);
        Index3 first = extent.index(row * extent[0]);
        for (int end = 1; end <= extent[0]; ++end) {
            if (const Label label = labels[end - 1]; end == extent[0] || labels[end] != label) {
                if (label != 0) {
                    visit(first, end - first[0], label);
                }
                first[0] = end;
            }
        }
    }
}

} // namespace

std::vector<std::uint32_t> segmentSizes(const Volume& segments, std::size_t count) {
    std::vector<std::uint32_t> sizes(count + 1);
    forEachSegmentRun(segments, [&](const Index3&, int length, Label label) { sizes[label] += length; });
    return sizes;
}

std::vector<SegmentPlace> segmentPlaces(const Volume& segments, std::span<const std::uint32_t> sizes) {
    Buffer<Vec3> centroids(sizes.size());
    forEachSegmentRun(segments, [&](const Index3& first, int length, Label label) {
        centroids[label] = centroids[label] + (centreOf(first) + Vec3((length - 1) / 2.0, 0, 0)) * length;
    });
    std::vector<SegmentPlace> places(sizes.size());
    for (std::size_t label = 1; label < sizes.size(); ++label) {
        for (std::size_t axis = 0; axis < 3 && sizes[label] > 0; ++axis) {
            places[label].centroid[axis] = static_cast<float>(centroids[label][axis] /= sizes[label]);
        }
    }
    std::vector<double> nearest(sizes.size(), INFINITY);
    const Vec3& spacing = segments.grid().spacing;
    forEachSegmentRun(segments, [&](Index3 voxel, int length, Label label) {
        voxel[0] = std::clamp(static_cast<int>(std::lround(centroids[label][0])), voxel[0], voxel[0] + length - 1);
        const Vec3 away = centreOf(voxel) - centroids[label];
        const Vec3 millimetres(away[0] * spacing[0], away[1] * spacing[1], away[2] * spacing[2]);
        if (const double distance = dot(millimetres, millimetres); distance < nearest[label]) {
            nearest[label] = distance;
            places[label].innerVoxel = static_cast<std::uint32_t>(segments.extent().offset(voxel));
        }
    });
    return places;
}

std::vector<Label> selectBySize(std::vector<Label> candidates, std::span<const std::uint32_t> sizes,
                                std::size_t minSize, std::size_t largest) {
    std::erase_if(candidates, [&](Label label) { return sizes[label] < minSize; });
    if (candidates.size() > largest) {
        std::nth_element(candidates.begin(), candidates.begin() + static_cast<std::ptrdiff_t>(largest),
                         candidates.end(),
                         [&](Label a, Label b) { return std::pair(sizes[a], b) > std::pair(sizes[b], a); });
        candidates.resize(largest);
    }
    std::sort(candidates.begin(), candidates.end());
    return candidates;
}

std::vector<Label> labelsUpTo(std::size_t count) {
    std::vector<Label> labels(count);
    std::iota(labels.begin(), labels.end(), 1);
    return labels;
}

std::vector<Label> tableOf(const std::vector<Label>& labels, std::size_t size, Label value) {
    std::vector<Label> table(size);
    for (const Label label : labels) {
        table[label] = value;
    }
    return table;
}

void relabelInPlace(std::span<Label> labels, std::span<const Label> table) {
    parallelRanges(labels.size(), LabelMap::kChunkVoxels, [&](std::size_t begin, std::size_t end) {
        for (Label& label : labels.subspan(begin, end - begin)) {
            label = table[label];
        }
    });
}

LabelMap relabelledMap(const Volume& segments, std::span<const Label> table) {
    return LabelMap::generate(segments.extent(), [&](std::size_t first, std::span<Label> labels) {
        const auto source = segments.voxels<Label>().subspan(first, labels.size());
        std::transform(source.begin(), source.end(), labels.begin(), [&](Label label) { return table[label]; });
    });
}

} // namespace tarn
