#include "core/hierarchy/hierarchy.hpp"

#include "core/hierarchy/contacts.hpp"
#include "core/hierarchy/size_merging.hpp"
#include "core/measure/segments.hpp"
#include "core/volume/disjoint_sets.hpp"
#include "core/volume/error.hpp"
#include "core/volume/text.hpp"

namespace tarn {
namespace {

/// Steps 1 to 3. Returns the sizes of the segments.
std::vector<std::uint32_t> findSegments(const Affinities& affinities, const HierarchyOptions& options, Volume& segments,
                                        MemoryMeter& meter, Progress& progress) {
    const std::span<Label> labels = segments.writableVoxels<Label>();
    const auto mergeAffinity = static_cast<float>(options.mergeAffinity);
    progress.begin("Basins");

    const std::size_t basins = findBasins(affinities, options.forBasins(), labels, meter, progress);
    progress.show("Basins found", countText(basins));

    progress.begin("Region graph");
    auto sizes = segmentSizes(segments, basins);
    const auto sizeCharge = meter.charge(sizes);
    const auto edges = findEdgesOfSmall(affinities, labels, sizes, options.minSize, mergeAffinity, meter, progress);

    progress.begin("Size merging");
    SizeMerge merge = mergeSmallSegments(edges, std::move(sizes), options.minSize, meter, progress);
    relabelInPlace(labels, merge.segmentOf);
    return std::move(merge.sizes);
}

void linkInPlace(Hierarchy& result, const Affinities& affinities, Linkage linkage, MemoryMeter& meter,
                 Progress& progress) {
    const std::size_t count = result.sizes.size() - 1;

    // Reading the few remaining contacts from the voxels again takes far less memory than keeping all of them would.
    progress.begin("Tree");
    std::vector<Contact> contacts = findContacts(affinities, result.segments.voxels<Label>(), meter, progress);
    result.regionGraph = strongestEdges(contacts);
    result.tree = linkage == Linkage::Single ? spanningForest(result.regionGraph, count)
                                             : meanLinkageForest(std::move(contacts), count, meter, progress);
}

} // namespace

HierarchyOptions HierarchyOptions::suitedTo(AffinitySource source) {
    if (source == AffinitySource::Intensity) {
        // Every finite voxel of a scan belongs to some segment.
        return {.high = 1, .low = 0, .minSize = 250, .mergeAffinity = 0.001};
    }
    // The thesis's thresholds leave the voxels of thick boundaries unlabelled, and score worse against ground truth.
    return {.high = 0.999, .low = 0, .minSize = 100, .mergeAffinity = 0};
}

void HierarchyOptions::check() const {
    for (const auto& [name, value] : {std::pair{"high", high}, {"low", low}, {"merge-affinity", mergeAffinity}}) {
        if (value != std::clamp(value, 0.0, 1.0)) {
            throw Error(std::string(name) + " is " + exactText(value) + ", which is outside 0..1");
        }
    }
    if (low > high) {
        throw Error("low (" + exactText(low) + ") is above high (" + exactText(high) + ")");
    }
}

Hierarchy buildHierarchy(const Affinities& affinities, const HierarchyOptions& options, Progress& progress) {
    options.check();
    const Stopwatch clock;
    MemoryMeter meter;
    Hierarchy result{Volume(affinities.grid(), voxelTypeOf<Label>()), {}, {}};
    result.sizes = findSegments(affinities, options, result.segments, meter, progress);
    linkInPlace(result, affinities, options.linkage, meter, progress);
    progress.end();

    result.workingBytes =
        std::max(meter.peak(), affinities.workingBytes()) + affinities.workingBytes(); // It held twice that at first.
    progress.showTotals(affinities.extent().voxelCount(), clock.seconds(), result.workingBytes);
    return result;
}

Hierarchy linkSegments(const Volume& segments, std::size_t count, const Affinities& affinities, Linkage linkage,
                       MemoryMeter& meter, Progress& progress) {
    Hierarchy result{segments, segmentSizes(segments, count), {}};
    linkInPlace(result, affinities, linkage, meter, progress);
    return result;
}

Hierarchy assembleHierarchy(const Volume& segments, std::vector<Edge> edges) {
    const auto labels = segments.voxels<Label>();
    const Label largest = *std::max_element(labels.begin(), labels.end());
    requireRoomForTree(largest);
    return withTree({segments, segmentSizes(segments, largest), {}}, std::move(edges));
}

void requireRoomForTree(Label largest) {
    constexpr double kTablesPerLabel = 24;
    requireMemory(kTablesPerLabel * sizeof(Label) * largest, "a tree with labels up to " + countText(largest));
}

Hierarchy withTree(Hierarchy segments, std::vector<Edge> edges) {
    const std::size_t largest = segments.sizes.size() - 1;
    for (const Edge& edge : edges) {
        for (const Label segment : {edge.a, edge.b}) {
            if (segment > largest || segments.sizes[segment] == 0) {
                throw Error("it joins segment " + std::to_string(segment) + ", which the labels do not have");
            }
        }
    }
    std::stable_sort(edges.begin(), edges.end(), [](const Edge& x, const Edge& y) { return x.affinity > y.affinity; });
    segments.tree = spanningForest(edges, largest);
    return segments;
}

std::size_t edgesFrom(std::span<const Edge> tree, double affinity) {
    const auto least = static_cast<float>(std::clamp(affinity, -1e30, 1e30));
    return std::partition_point(tree.begin(), tree.end(), [&](const Edge& edge) { return edge.affinity >= least; }) -
           tree.begin();
}

std::size_t mergesLeaving(std::size_t groups, std::size_t segments, std::span<const Edge> tree) {
    return std::min(segments - std::min(groups, segments), tree.size());
}

std::vector<Label> cutTable(std::span<const std::uint32_t> sizes, std::span<const Edge> edges) {
    std::vector<Label> table(sizes.size());
    DisjointSets sets = DisjointSets::singletons(table);
    for (const Edge& edge : edges) {
        sets.join(edge.a, edge.b);
    }
    sets.numberFromOne([&](std::size_t root) { return sizes[root] > 0; });
    return table;
}

} // namespace tarn
