#pragma once

#include "core/document/scan.hpp"
#include "core/document/streamed_result.hpp"

namespace tarn {

/// One image of a document. Its voxels are in memory or on disk, and look the same from here.
class Image {
public:
    explicit Image(Scan scan);

    [[nodiscard]] const Scan& scan() const { return scan_; }
    [[nodiscard]] const Grid& grid() const { return frames_.front()->info().grid; }
    [[nodiscard]] const SharedArray& frame(std::size_t index) const { return frames_.at(index); }
    /// Painting and the algorithms need that. Otherwise only a tree can be worked on.
    [[nodiscard]] bool isAtHand() const { return !scan_.streamed; }

    /// For a hierarchy on this image: its 32-bit segments at full size, and a voxel well inside each of them.
    [[nodiscard]] SharedArray segmentsOf(const Hierarchy& hierarchy) const;
    [[nodiscard]] std::vector<Index3> insidesOf(const Hierarchy& hierarchy) const;

private:
    Scan scan_;
    std::vector<SharedArray> frames_;
};

} // namespace tarn
