#pragma once

#include "core/adaptive/looks.hpp"

namespace tarn::adaptive {

/// A group of markers that say the opposite of a label.
struct Complaint {
    Box bounds;
    /// They are IN markers outside the label, or else OUT markers in it.
    bool adds = true;

    bool operator==(const Complaint&) const = default;
};

/// Of `question`, which has a label, and `markers`, which contradict it all in the same way. Those that lie close
/// together are one complaint.
[[nodiscard]] std::vector<Complaint> complaintsOf(const Question& question, const LabelMap& markers, bool adds);

/// The closest and the widest field in which a complaint is looked at.
[[nodiscard]] std::array<Field, 2> fieldsFor(const Question& question, const Complaint& complaint);

/// The voxels that the label should gain or lose there, labelled 1: one piece with `markers`, or several that each hold
/// some of them.
[[nodiscard]] LabelMap pieceToChange(const Question& question, const Complaint& complaint, const LabelMap& markers,
                                     const SearchContext& context);

} // namespace tarn::adaptive
