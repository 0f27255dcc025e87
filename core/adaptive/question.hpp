#pragma once

#include "core/adaptive/field.hpp"

namespace tarn::adaptive {

/// Small boxes of marker voxels: one object's own, and all others.
struct Hints {
    std::vector<Box> inside;
    std::vector<Box> outside;

    bool operator==(const Hints&) const = default;

    /// Those that can matter in this field.
    [[nodiscard]] Hints seenThrough(const Field& field) const {
        const Box seen = field.voxels().grown(1);
        Hints hints = *this;
        for (auto* boxes : {&hints.inside, &hints.outside}) {
            std::erase_if(*boxes, [&](const Box& box) { return box.intersection(seen).empty(); });
        }
        return hints;
    }
};

/// One object to be found.
struct Question {
    /// The scan, and any further images on its grid.
    std::span<const Volume> images;
    /// The part of the scan that counts. It holds all the hints, of which some are inside.
    Box region;
    Hints hints;
    /// The label to repair, if there is one. There need then be no hint inside.
    const LabelMap* label = nullptr;
};

/// Where the network takes the object to be: where the logits are positive. None of it lies beyond the field.
struct Belief {
    Field field;
    Cube<float> logits;

    bool operator==(const Belief&) const = default;

    [[nodiscard]] float at(const Index3& voxel) const {
        const auto between = [&](std::size_t axis) { return Between(field.cellAt(axis, voxel[axis]), field.side); };
        const Between x = between(0);
        const Between y = between(1);
        const Between z = between(2);
        const auto inRow = [&](int j, int k) { return x(logits[{x.lower, j, k}], logits[{x.upper, j, k}]); };
        const auto inPlane = [&](int k) { return y(inRow(y.lower, k), inRow(y.upper, k)); };
        return z(inPlane(z.lower), inPlane(z.upper));
    }
};

/// The network's answer in one field.
struct Look {
    Belief belief;
    double rating = 0;
};

} // namespace tarn::adaptive
