#pragma once

#include "core/ift/image_foresting.hpp"
#include "core/measure/intensity.hpp"
#include "core/volume/slice.hpp"
#include "core/volume/volume.hpp"

#include <memory>
#include <optional>
#include <unordered_set>

namespace tarn {

/// Which side of a boundary is the brighter one, for a walker on a slice whose first axis runs to the right and whose
/// second runs down.
enum class BrightSide : std::uint8_t { Right, Left };

/// What it costs to follow an edge on one slice: f_sum on eight neighbours, with oriented arc weights. A path along an
/// edge is cheap only in the direction that keeps the bright side where it should be, so it does not stray to a nearby
/// edge of the other kind.
class BoundaryCosts {
public:
    using Cost = std::uint32_t;

    /// Values beyond `contrast` count as its ends, so that the edges are those that the user sees. Throws Error if the
    /// image has no such slice.
    BoundaryCosts(const Volume& image, const Slice& slice, std::optional<ValueRange> contrast);

    /// Between a voxel of the volume and its place on the slice.
    [[nodiscard]] Position placeOf(const Index3& voxel) const;
    [[nodiscard]] std::vector<Index3> voxelsOf(std::span<const Position> places) const;

    struct Start {
        Position place;
        Cost handicap;
    };
    [[nodiscard]] OptimumForest<Cost> grow(std::span<const Start> starts, BrightSide side,
                                           std::function<bool(Position, Cost)> stop, MemoryMeter& meter,
                                           Progress& progress) const;

private:
    Slice slice_;
    Adjacency adjacency_;
    /// Eight for each place, with the bright side on the right. Walking an arc backwards gives the other side.
    std::vector<std::uint16_t> weights_;
    Cost heaviest_ = 0;
};

/// The cheapest path that visits one voxel of each landmark, in order. All lie on the slice, and none is empty.
/// Without a side, the cheaper of the two.
[[nodiscard]] std::vector<Index3> trackBoundary(const BoundaryCosts& costs,
                                                const std::vector<std::vector<Index3>>& landmarks,
                                                std::optional<BrightSide> side, MemoryMeter& meter, Progress& progress);

/// The paths from one anchor to every voxel of a slice, so that following the pointer takes no search.
class LiveWire {
public:
    /// The anchor is the end of the `outline` so far.
    LiveWire(std::shared_ptr<const BoundaryCosts> costs, std::span<const Index3> outline, Progress& progress);

    /// From the anchor, keeping to whichever side is cheaper, unless that mostly runs back along the outline.
    [[nodiscard]] std::vector<Index3> pathTo(const Index3& voxel) const;

private:
    std::shared_ptr<const BoundaryCosts> costs_;
    /// On the outline or beside it.
    std::unordered_set<Position> fixed_;
    MemoryMeter meter_;
    std::array<OptimumForest<BoundaryCosts::Cost>, 2> forests_;
};

} // namespace tarn
