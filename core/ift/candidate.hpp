#pragma once

#include "core/volume/extent.hpp"

#include <vector>

namespace tarn {

/// One of the objects that some markers could mean, such as a lesion or its organ. It is kept as the dabs that lead
/// there, so that further markers refine it and a new network still finds it.
struct Candidate {
    /// Unlike a marker, it is not shown, decides no voxel by itself, and means nothing to other objects.
    struct Dab {
        Box voxels;
        /// In millimetres. A marker that says the opposite from this near overrules it.
        double clearance = 0;

        bool operator==(const Dab&) const = default;
    };

    /// How many candidates larger, or if negative smaller, than the likeliest it is.
    int step = 0;
    /// Inside a larger one, and outside a smaller one.
    std::vector<Dab> dabs{};

    bool operator==(const Candidate&) const = default;
};

} // namespace tarn
