#pragma once

#include "core/volume/label_map.hpp"

#include <set>

namespace tarn {

/// What the user has settled about the labels, and no later run may undo.
struct HandEdits {
    /// The label that a voxel was given.
    LabelMap added;
    /// The label that a voxel was taken from. Another object may still claim it.
    LabelMap removed;
    /// Objects that neither lose nor gain a voxel.
    std::set<Label> locked;

    HandEdits() = default;
    explicit HandEdits(const Extent& extent) : added(extent), removed(extent) {}

    bool operator==(const HandEdits&) const = default;

    [[nodiscard]] bool hasCorrections() const { return !added.empty() || !removed.empty(); }
    /// The voxels of the locked objects.
    [[nodiscard]] LabelMap lockedPart(const LabelMap& labels) const;
    /// `fresh`, with the locked objects as they are in `present`.
    [[nodiscard]] LabelMap withLocksKept(const LabelMap& fresh, const LabelMap& present) const;
    /// The same, with the corrections too.
    [[nodiscard]] LabelMap appliedTo(const LabelMap& fresh, const LabelMap& present) const;

    void forgetWithin(const LabelMap& region);
    void forgetObject(Label object);
};

} // namespace tarn
