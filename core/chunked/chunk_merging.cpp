#include "core/chunked/chunk_merging.hpp"

#include "core/chunked/chunk_basins.hpp"
#include "core/hierarchy/contacts.hpp"
#include "core/hierarchy/size_merging.hpp"
#include "core/hierarchy/strongest_first.hpp"
#include "core/measure/segments.hpp"
#include "core/volume/disjoint_sets.hpp"
#include "core/volume/slice.hpp"

namespace tarn::chunked {
namespace {

/// A chunk and its apron, labelled with the basins of the whole volume in their true order.
struct Window {
    Window(const Chunks& chunks, std::size_t chunk, std::uint32_t minSize, Sizes counted, MemoryMeter& meter)
        : own(chunks.box(chunk)), box(boxWithApron(own)), extent(box.extent()), labels(extent.voxelCount(), &meter) {
        ChunkBasins local(chunks, chunk, minSize, meter, counted);
        std::vector<Piece> parts = std::move(local.basins);
        const auto stitched = chunks.stitched(chunk).read<0>();
        for (Piece& part : parts) {
            part = part.shared != 0 ? stitched[part.shared - 1] : part;
        }
        forEachRow([&, from = local.labels.begin()](std::span<Label> row) mutable {
            std::copy_n(from, row.size(), row.begin());
            from += row.size();
        });
        local.labels = {};
        for (std::size_t side = 0; side < 6; side += 2) {
            addApron(chunks, chunk, side, parts);
        }
        relabelInPlace(labels, rank(parts));
    }

    /// The rows of the chunk itself.
    template <class Visit>
    void forEachRow(Visit visit) {
        Slice{0, own.lower[0]}.of(own).forEach([&](const Index3& first) {
            visit(std::span(&labels[extent.offset(first - box.lower)], own.upper[0] - own.lower[0]));
        });
    }

    Box own;
    Box box;
    Extent extent;
    Buffer<Label> labels;
    /// By label.
    std::vector<Piece> basins{{}};

private:
    void addApron(const Chunks& chunks, std::size_t chunk, std::size_t side, std::vector<Piece>& parts) {
        if (const auto other = chunks.neighbour(chunk, side)) {
            const auto wholes = chunks.stitched(*other).read<0>();
            const auto voxels = chunks.faceVoxels(*other, side + 1);
            std::vector<Label> partOf(wholes.size() + 1);
            auto next = voxels.begin();
            chunks.face(*other, side + 1).forEach([&](const Index3& voxel) {
                const std::uint32_t basin = next++->basin;
                if (basin != 0 && partOf[basin] == 0) {
                    partOf[basin] = static_cast<Label>(parts.size());
                    parts.push_back(wholes[basin - 1]);
                }
                labels[extent.offset(voxel - box.lower)] = partOf[basin];
            });
        }
    }

    /// Fills `basins`, and returns each part's label. Only the shared parts are out of order.
    std::vector<Label> rank(std::span<const Piece> parts) {
        auto order = labelsUpTo(parts.size() - 1);
        const auto byFirst = [&](Label a, Label b) { return parts[a].first < parts[b].first; };
        const auto shared =
            std::stable_partition(order.begin(), order.end(), [&](Label part) { return parts[part].shared == 0; });
        std::sort(shared, order.end(), byFirst);
        std::inplace_merge(order.begin(), shared, order.end(), byFirst);
        std::vector<Label> labelOf(parts.size());
        basins.reserve(parts.size());
        for (const Label part : order) {
            if (basins.size() == 1 || basins.back().first != parts[part].first) {
                basins.push_back(parts[part]);
            }
            labelOf[part] = static_cast<Label>(basins.size() - 1);
        }
        return labelOf;
    }
};

/// Size merging where the edges into other chunks are unknown.
///
/// It merges into groups as if there were no such edges. In the whole volume, a group is then either one segment, or
/// all in segments that are large: a lower bound on sizes. An edge is certain to merge if its small sides touch no
/// face, and then it joins pieces. Otherwise it is deferred. The thesis gives up on all that such an edge touches; with
/// the bound, the doubt ends as soon as a group is large.
class LocalMerger {
public:
    LocalMerger(std::vector<Piece> basins, std::uint32_t minSize)
        : minSize_(minSize), pieces_(std::move(basins)), groupOf_(pieces_.size()), pieceOf_(pieces_.size()),
          groupSizes_(pieces_.size()), groups_(groupOf_, groupSizes_, minSize),
          joined_(DisjointSets::singletons(pieceOf_)), inDoubt_(pieces_.size()), pinned_(pieces_.size()) {
        for (std::size_t basin = 0; basin < pieces_.size(); ++basin) {
            groupSizes_[basin] = pieces_[basin].size;
            inDoubt_[basin] = pinned_[basin] = pieces_[basin].shared != 0 ? 1 : 0;
        }
    }

    [[nodiscard]] std::span<const std::uint32_t> sizes() const { return groupSizes_; }

    bool mayMerge(const Edge& edge) { return groups_.shouldJoin(edge.a, edge.b); }

    void take(const Edge& edge) {
        const auto [root, other] = std::minmax({groups_.rootOf(edge.a), groups_.rootOf(edge.b)});
        const auto isUncertain = [&](Label group) { return inDoubt_[group] != 0 && groups_.isSmall(group); };
        if (isUncertain(root) || isUncertain(other)) {
            deferred_.push_back({{pieces_[edge.a].first, pieces_[edge.b].first}, {edge.a, edge.b}, edge.affinity});
            pinned_[joined_.find(edge.a)] = pinned_[joined_.find(edge.b)] = 1;
        } else {
            join(edge);
        }
        groups_.join(root, other);
        inDoubt_[root] |= inDoubt_[other];
    }

    struct Result {
        /// By basin, from 1; 0 for one that stays too small.
        std::vector<Label> pieceOf;
        std::vector<Piece> pieces;
        std::vector<DeferredEdge> deferred;
    };

    Result finish() && {
        const auto isKept = [&](std::size_t root) {
            return root != 0 && (pinned_[root] != 0 || pieces_[root].size >= minSize_);
        };
        Result result;
        std::vector<std::uint32_t> names{0};
        for (std::uint32_t root = 0, own = 0; root < pieces_.size(); ++root) {
            if (pieceOf_[root] == root && isKept(root)) {
                result.pieces.push_back(pieces_[root]);
                names.push_back(pieces_[root].shared != 0 ? pieces_[root].shared : DeferredEdge::kOwn | own++);
            }
        }
        joined_.numberFromOne(isKept);
        for (DeferredEdge& edge : deferred_) {
            edge.ends = {names[pieceOf_[edge.ends[0]]], names[pieceOf_[edge.ends[1]]]};
        }
        result.pieceOf = std::move(pieceOf_);
        result.deferred = std::move(deferred_);
        return result;
    }

private:
    /// At most one side is pinned. It keeps its size, which its deferred edges are to see when their turn comes.
    void join(const Edge& edge) {
        const auto [root, other] = std::minmax({joined_.find(edge.a), joined_.find(edge.b)});
        Piece& kept = pieces_[root];
        const Piece& gone = pieces_[other];
        joined_.join(root, other);
        if (pinned_[root] == 0) {
            kept.size = pinned_[other] != 0 ? gone.size : sumUpTo(minSize_, kept.size, gone.size);
            kept.shared = gone.shared;
            pinned_[root] = pinned_[other];
        }
    }

    std::uint32_t minSize_;
    std::vector<Piece> pieces_;
    std::vector<Label> groupOf_;
    std::vector<Label> pieceOf_;
    std::vector<std::uint32_t> groupSizes_;
    SizeMerger groups_;
    DisjointSets joined_;
    /// By group: it touches a face.
    std::vector<std::uint8_t> inDoubt_;
    /// By piece: it touches a face or has a deferred edge.
    std::vector<std::uint8_t> pinned_;
    std::vector<DeferredEdge> deferred_;
};

LocalMerger::Result mergeLocally(Window& window, const Affinities& affinities, std::uint32_t minSize,
                                 float mergeAffinity, MemoryMeter& meter) {
    Progress unwatched;
    LocalMerger merger(std::move(window.basins), minSize);
    const auto lists =
        findEdgesOfSmall(affinities, window.labels, merger.sizes(), minSize, mergeAffinity, meter, unwatched);
    takeStrongestFirst(
        lists.size(), wholeLists<Edge>(lists), [&](const Edge& edge, std::size_t) { return merger.mayMerge(edge); },
        [&](const Edge& edge, std::size_t) { merger.take(edge); });
    return std::move(merger).finish();
}

} // namespace

void mergeWithinChunk(const Chunks& chunks, std::size_t chunk, const ChunkAffinities& affinities, std::uint32_t minSize,
                      float mergeAffinity, MemoryMeter& meter, Grouping grouping) {
    const Affinities edges = affinities.withApron(chunks.box(chunk));
    const Affinities slopes = affinities.slopesWithApron(edges, chunks.box(chunk), meter);
    Window window(chunks, chunk, minSize, affinities.sizes(), meter);
    LocalMerger::Result merged = mergeLocally(window, slopes, minSize, mergeAffinity, meter);
    relabelInPlace(window.labels, std::exchange(merged.pieceOf, {}));

    Progress unwatched;
    chunks.pieces(chunk).write(merged.pieces, merged.deferred,
                               findContacts(edges, window.labels, meter, unwatched, grouping),
                               runsOf(window.labels, window.box, window.own));
}

} // namespace tarn::chunked
