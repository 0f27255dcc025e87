#include "core/chunked/given_fragments.hpp"

#include "core/chunked/chunk_basins.hpp"
#include "core/hierarchy/contacts.hpp"
#include "core/hierarchy/hierarchy.hpp"
#include "core/volume/label_conversion.hpp"

namespace tarn::chunked {
namespace {

void keepEachOnce(std::vector<Label>& labels) {
    std::ranges::sort(labels);
    labels.erase(std::unique(labels.begin(), labels.end()), labels.end());
}

Label placeIn(const std::vector<Label>& sorted, Label label) {
    return static_cast<Label>(std::ranges::lower_bound(sorted, label) - sorted.begin());
}

} // namespace

void recordFragments(const Chunks& chunks, std::size_t chunk, const ArraySource& fragments,
                     const ChunkAffinities& affinities, Grouping grouping, MemoryMeter& meter) {
    const Box own = chunks.box(chunk);
    const Box box = boxWithApron(own);
    const Affinities edges = affinities.withApron(own, false);
    const Volume given = widenedLabels(fragments.read(box));
    const auto labelAt = [labels = given.voxels<Label>(), mask = edges.mask()](std::size_t voxel) {
        return mask.empty() || mask[voxel] != 0 ? labels[voxel] : 0;
    };

    std::vector<Label> present{0};
    for (std::size_t voxel = 0; voxel < box.voxelCount(); ++voxel) {
        if (labelAt(voxel) != present.back()) {
            present.push_back(labelAt(voxel));
        }
    }
    keepEachOnce(present);
    Buffer<Label> numbers(box.voxelCount(), &meter);
    for (Label number = 0, voxel = 0; voxel < numbers.size(); ++voxel) {
        numbers[voxel] = number = present[number] == labelAt(voxel) ? number : placeIn(present, labelAt(voxel));
    }

    std::vector<Piece> pieces(present.size() - 1);
    std::transform(present.begin() + 1, present.end(), pieces.begin(), [](Label label) { return Piece{label, 0, 0}; });
    Progress unwatched;
    chunks.pieces(chunk).write(pieces, {}, findContacts(edges, numbers, meter, unwatched, grouping),
                               runsOf(numbers, box, own));
}

void labelFragments(const Chunks& chunks, Progress& progress) {
    const auto appendLabels = [&](std::size_t chunk, std::vector<Label>& labels) {
        progress.throwIfCancelled();
        for (const Piece& piece : chunks.pieces(chunk).read<0>()) {
            labels.push_back(static_cast<Label>(piece.first));
        }
    };
    std::vector<Label> all{0};
    for (std::size_t chunk = 0; chunk < chunks.count(); ++chunk) {
        appendLabels(chunk, all);
    }
    keepEachOnce(all);
    const std::size_t count = all.size() - 1;
    const bool renumbers = areTooSparse(all.back(), count);
    for (std::size_t chunk = 0; chunk < chunks.count(); ++chunk) {
        std::vector<Label> labels{0};
        appendLabels(chunk, labels);
        for (Label& label : labels) {
            label = renumbers ? placeIn(all, label) : label;
        }
        chunks.labels(chunk).write(labels);
    }
    chunks.segmentCount().write(
        std::array<std::uint64_t, 3>{count, renumbers ? count : all.back(), renumbers ? 1U : 0U});
}

} // namespace tarn::chunked
