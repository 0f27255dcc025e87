#pragma once

#include "core/ift/forest.hpp"
#include "core/ift/geodesic_weights.hpp"

namespace tarn {

/// Additive path costs, with ties going to the lower label. The result is a function of the markers alone, so every
/// update is exact.
class GeodesicForest : public Forest {
public:
    /// With room for the labels of `seeds`. That takes 8 bytes a voxel, or 16 if there are more than 255 labels.
    [[nodiscard]] static std::unique_ptr<GeodesicForest> make(const GeodesicWeights& weights, const Seeds& seeds,
                                                              MemoryMeter& meter);

    /// 0 where no path leads.
    void readCosts(std::span<std::uint32_t> costs) const;

protected:
    using Forest::Forest;
};

} // namespace tarn
