#pragma once

#include "core/document/annotation.hpp"

// Edits of whole objects. None changes a voxel of any other object, or makes a run due. Markers then correct the
// objects that come out of them. The caller sees to it that none is locked.
namespace tarn {

/// Gives the object another label value. Throws Error if that is 0, or belongs to an object that is not empty.
void renumberObject(Annotation& annotation, Label object, Label value);

/// `object` becomes part of `into`, with its markers.
void mergeObjects(Annotation& annotation, Label object, Label into);

inline constexpr std::size_t kMostPieces = 1000;

/// The largest face-connected piece stays `object`, and each other becomes a new object. Returns how many pieces there
/// are. Throws Error if there are more than kMostPieces.
std::size_t splitObject(Annotation& annotation, Label object);

struct AddedLabels {
    /// The objects whose value was taken, so that they have another now.
    std::size_t renumbered = 0;
    /// The voxels that had a label already, and have kept it.
    std::size_t leftOut = 0;
};

/// Adds the objects of `labels` as new ones.
AddedLabels addLabels(Annotation& annotation, const LabelMap& labels, const LabelStyles& styles);

} // namespace tarn
