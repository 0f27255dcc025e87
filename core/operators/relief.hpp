#pragma once

#include "core/ift/image_foresting.hpp"
#include "core/measure/intensity.hpp"
#include "core/operators/operator_context.hpp"
#include "core/volume/label_map.hpp"
#include "core/volume/volume.hpp"

namespace tarn {

/// How the values of an image, and of any marker that goes with it, become path costs of the same order.
struct ReliefScale {
    ValueRange range;
    bool whole = true;
    Polarity polarity = Polarity::Basins;

    [[nodiscard]] static ReliefScale of(const Volume& image, Polarity polarity = Polarity::Basins);
    void include(const ReliefScale& other);

    /// Whether 16-bit costs, and thus buckets, will do. They keep a free level at each end.
    [[nodiscard]] bool fitsBuckets() const { return whole && range.width() < 65'532; }
};

/// An image as heights of the type Cost: std::uint16_t or double. Voxels that are not finite are infinitely high.
template <class Cost>
class Relief {
public:
    Relief(const Volume& image, const ReliefScale& scale, MemoryMeter& meter);

    Cost operator[](Position voxel) const { return heights_[voxel]; }
    [[nodiscard]] std::span<const Cost> heights() const { return heights_; }
    [[nodiscard]] std::size_t span() const;
    [[nodiscard]] Cost heightOf(double value) const;
    [[nodiscard]] double valueOf(Cost height) const;
    /// Under every voxel.
    [[nodiscard]] Cost floor() const;
    [[nodiscard]] static Cost justAbove(Cost height);

    /// Makes the voxels that `domain` does not label infinitely high.
    void restrictTo(const LabelMap& domain);
    /// Back to values, in the type `type`. Where a cost is infinite, the image keeps its own value.
    [[nodiscard]] Volume toVolume(std::span<const Cost> costs, VoxelType type) const;

    /// f_peak: a path costs its handicap or its highest voxel after the first, whichever is more.
    template <class Handicap>
    [[nodiscard]] auto peakCost(Handicap handicap) const {
        return costFunction(span(), handicap, [heights = heights_.data()](Cost cost, const Arc& arc) {
            return std::max(cost, heights[arc.to]);
        });
    }

private:
    Volume image_;
    ReliefScale scale_;
    Buffer<Cost> heights_;
};

extern template class Relief<std::uint16_t>;
extern template class Relief<double>;

/// Calls `use` with the image as the Relief that suits `scale`.
template <class Use>
auto withRelief(const Volume& image, const ReliefScale& scale, MemoryMeter& meter, const Use& use) {
    return scale.fitsBuckets() ? use(Relief<std::uint16_t>(image, scale, meter))
                               : use(Relief<double>(image, scale, meter));
}

} // namespace tarn
