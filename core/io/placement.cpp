#include "core/io/placement.hpp"

#include "core/io/files/layered_scan.hpp"
#include "core/volume/error.hpp"
#include "core/volume/label_conversion.hpp"
#include "core/volume/text.hpp"

#include <set>

namespace tarn {
namespace {

/// Whether the voxels of each grid fall on those of the other.
bool sharesLattice(const Grid& a, const Grid& b) {
    const auto fallsOn = [](const Grid& from, const Grid& on) {
        const auto error = [&](const Vec3& voxel) {
            return on.toVoxel(from.toPatient(voxel)) - centreOf(nearestVoxel(on.toVoxel(from.toPatient(voxel))));
        };
        bool near = length(error({})) < 0.05;
        for (std::size_t axis = 0; axis < 3; ++axis) {
            Vec3 step;
            step[axis] = 1;
            near = near && length(error(step) - error({})) * (from.extent[axis] - 1) < 0.05;
        }
        return near;
    };
    return fallsOn(a, b) && fallsOn(b, a);
}

std::size_t nonZeroCount(const Volume& volume) {
    return volume.visit([](auto voxels) { return voxels.size() - std::count(voxels.begin(), voxels.end(), 0); });
}

} // namespace

void flattenLayers(Scan& scan) {
    if (scan.segments.empty() || scan.volume.frameCount() == 1) {
        return;
    }
    std::vector<LabelMap> layers;
    layers.reserve(scan.volume.frameCount());
    for (std::size_t layer = 0; layer < scan.volume.frameCount(); ++layer) {
        layers.push_back(toLabelMap(scan.volume.frame(layer)));
    }
    Label highest = std::ranges::max(scan.segments, {}, &SegmentInfo::label).label;
    std::set<Label> used;
    Layers objects{LabelMap(scan.volume.extent())};
    for (SegmentInfo& segment : scan.segments) {
        if (segment.layer >= layers.size()) {
            throw Error("a segment is in layer " + std::to_string(segment.layer) + ", and it has " +
                        std::to_string(layers.size()) + " layers");
        }
        const LabelMap region = layers[std::exchange(segment.layer, 0)].relabelled(
            [&](Label label) { return label == segment.label ? 1 : 0; });
        segment.label = used.insert(segment.label).second ? segment.label : ++highest;
        addToLayers(objects, region.painted(region, segment.label));
    }
    const Scan flat = scanOfLayers(objects, scan.volume.grid(), scan.provenance);
    scan.volume = flat.volume;
    scan.provenance = flat.provenance;
}

std::vector<std::string> noticesOfFlattening(const Layers& layers, const LabelStyles& styles) {
    constexpr std::size_t kMostNamed = 8;
    if (layers.size() < 2) {
        return {};
    }
    auto kept = flattened(layers).voxelCounts();
    std::vector<std::string> losses;
    for (const auto& [label, count] : voxelCountsOf(layers)) {
        if (kept[label] < count) {
            losses.push_back(styleOf(styles, label).name +
                             (kept[label] == 0 ? " (all)" : " (" + countText(count - kept[label]) + ")"));
        }
    }
    if (losses.empty()) {
        return {};
    }
    if (losses.size() > kMostNamed) {
        losses[kMostNamed] = "and " + countText(losses.size() - kMostNamed) + " more";
        losses.resize(kMostNamed + 1);
    }
    return {"Where segments overlap, the smaller one is kept. Voxels lost: " + listed(losses) + "."};
}

void placeOnGrid(Scan& scan, const Grid& grid, Interpolation interpolation, Progress& progress) {
    const Volume before = scan.volume;
    const auto difference = gridDifference(before.grid(), grid);
    if (!difference) {
        scan.volume = before.placedOn(grid);
        return;
    }
    if (grid.assumed || before.grid().assumed) {
        throw Error("it is not on the image's grid, and one of them has no geometry to place it by: " + *difference);
    }
    const bool exact = sharesLattice(before.grid(), grid);
    scan.volume = resample(before, grid, exact ? Interpolation::Nearest : interpolation, progress);
    for (LabelMap& layer : scan.provenance.layers) {
        layer = resample(layer, before.grid(), grid);
    }
    if (!exact) {
        scan.notices.push_back("It is on another grid (" + *difference + "), and was resampled.");
    } else if (const std::size_t lost = nonZeroCount(before) - nonZeroCount(scan.volume); lost > 0) {
        scan.notices.push_back("Voxels outside the image were left out: " + countText(lost) + ".");
    }
}

} // namespace tarn
