#pragma once

#include "core/objects/paint_over.hpp"
#include "core/objects/prompt.hpp"
#include "core/volume/layers.hpp"

#include <set>

namespace tarn {

struct Contours;

/// Which of an object's masks is meant. An image without a fourth axis has only the first, which is the default.
enum class Frame : std::size_t {};

/// Limits the voxels that an object may gain in one commit. It may always lose any.
struct Allowance {
    PaintOver paintOver{};
    /// The image whose values Paint Over tests, if it is by a range.
    std::optional<Volume> image{};
    /// Where voxels may be taken from other objects that are not locked. Without it, that is everywhere.
    std::optional<Mask> mayTake{};
    /// These objects keep their voxels, as if they were locked.
    std::set<Label> spared{};
};

/// A change that is asked for. What an object has already, or lacks, may be named again.
struct MaskEdit {
    Mask add;
    Mask remove;

    [[nodiscard]] static MaskEdit adding(const Mask& region) { return {region, Mask(region.extent())}; }
    [[nodiscard]] static MaskEdit removing(const Mask& region) { return {Mask(region.extent()), region}; }
    [[nodiscard]] static MaskEdit between(const Mask& before, const Mask& after) {
        return {after.minus(before), before.minus(after)};
    }
};

/// What a commit did.
struct MaskChange {
    Mask gained;
    Mask lost;
    /// The voxels that were asked for and not given.
    Mask refused;
    /// How many voxels each other object had to give up.
    std::map<Label, std::size_t> takenFrom;

    [[nodiscard]] bool empty() const { return gained.empty() && lost.empty(); }
};

/// How large an object is, in the terms in which scans are compared over time.
struct ObjectSize {
    double millilitres = 0;
    /// The longest diameters, within an axial slice and in any direction.
    double axialMillimetres = 0;
    double longestMillimetres = 0;

    bool operator==(const ObjectSize&) const = default;
};

/// What is known of an object beside its name, its rules and its masks.
struct ObjectDetails {
    /// Its part in a treatment plan, as DICOM spells it: ORGAN, GTV and so on.
    std::string type{};
    /// Where these are not set, the object is shown like all others.
    std::optional<int> opacityPercent{};
    std::optional<bool> outlineOnly{};
    /// The id of the further image that the object was last outlined on, or 0 for the scan.
    int drawnOn = 0;
    /// On the earlier scan that the object was carried from.
    std::optional<ObjectSize> earlierSize{};
    /// They hold only until a mask of the object changes.
    std::shared_ptr<const Contours> contours{};

    bool operator==(const ObjectDetails&) const = default;
    /// A body contour is outlined unless the user says otherwise, since it would tint all else.
    [[nodiscard]] bool isOutlined() const { return outlineOnly.value_or(type == "EXTERNAL"); }
};

/// What is known of a mask that was carried over from another scan or frame.
struct CarriedMark {
    /// From 0 to 1.
    double confidence = 0;
    /// The user has accepted the mask, or has edited it.
    bool isReviewed = false;

    bool operator==(const CarriedMark&) const = default;
};

/// The objects on one grid. Each has a label, rules, details, and for each frame a mask and the prompts that led to it.
/// A copy is cheap, and serves as a snapshot or an undo step.
///
/// Objects are exclusive unless they may overlap: no two exclusive ones share a voxel. An object that may overlap never
/// takes a voxel from another, and never gives one up.
class Objects {
public:
    explicit Objects(const Extent& extent) : blank_{LabelMap(extent)} {}
    /// Objects of a later layer may overlap if they meet one of an earlier layer. There is at least one layer.
    explicit Objects(const Layers& layers);

    [[nodiscard]] const Extent& extent() const { return blank_.exclusive.extent(); }
    /// The mask is empty for a label that is not in use.
    [[nodiscard]] Mask maskOf(Label object, Frame frame = {}) const;
    /// How many voxels of `region` each exclusive object has.
    [[nodiscard]] std::map<Label, std::size_t> ownersOf(const Mask& region, Frame frame = {}) const;
    /// The exclusive objects in one map, and after them each other object that is not empty in a map of its own.
    [[nodiscard]] Layers layers(Frame frame = {}) const;
    /// The object, and all that it competes with for voxels. For label 0 those are the exclusive objects.
    [[nodiscard]] const LabelMap& rivalsOf(Label object, Frame frame = {}) const;
    /// The frames that have a mask or a prompt, in ascending order.
    [[nodiscard]] std::vector<Frame> frames() const;

    /// The one way to change a mask. The edit is made as far as locks and the allowance let it. Throws Error, and
    /// changes nothing, if the object itself is locked or the edit has another extent.
    MaskChange commit(Label object, const MaskEdit& edit, const Allowance& allowance = {}, Frame frame = {});
    /// The object is to become `mask`.
    MaskChange commit(Label object, const Mask& mask, const Allowance& allowance = {}, Frame frame = {});
    /// All exclusive objects are to become what `labels` has of them. The locked ones stay as they are.
    void commitExclusive(const LabelMap& labels, Frame frame = {});
    /// The part of `wanted` that a commit would give to the object.
    [[nodiscard]] Mask obtainable(Label object, const Mask& wanted, const Allowance& allowance, Frame frame = {}) const;

    [[nodiscard]] const std::set<Label>& locked() const { return locked_; }
    [[nodiscard]] bool isLocked(Label object) const { return locked_.contains(object); }
    void setLocked(Label object, bool locked);
    /// Throws Error if the label is 0 or its object is locked.
    void requireEditable(Label object) const;

    [[nodiscard]] bool mayOverlap(Label object) const { return mayOverlap_.contains(object); }
    void allowOverlap(Label object);
    /// Commits its masks again as exclusive ones, so the object takes what it shared, except from locked objects.
    void forbidOverlap(Label object);

    [[nodiscard]] ObjectDetails detailsOf(Label object) const;
    /// Those of every object that has any.
    [[nodiscard]] const std::map<Label, ObjectDetails>& details() const { return details_; }
    void setDetails(Label object, const ObjectDetails& details);

    /// A commit that changes an object marks it as reviewed. One that only takes voxels from it does not.
    [[nodiscard]] const std::map<Label, CarriedMark>& carriedMarks(Frame frame = {}) const;
    void setCarriedMark(Label object, const std::optional<CarriedMark>& mark, Frame frame = {});
    void markReviewed(Label object, Frame frame = {});
    void markAllReviewed(Frame frame);
    [[nodiscard]] bool isUnreviewed(Label object, Frame frame = {}) const;
    /// The most doubtful comes first.
    [[nodiscard]] std::vector<Label> unreviewed(Frame frame = {}) const;

    /// The oldest comes first.
    [[nodiscard]] std::span<const PromptRecord> promptsOf(Label object, Frame frame = {}) const;
    void addPrompt(Label object, PromptRecord prompt, Frame frame = {});
    void forgetPrompts(Label object, Frame frame = {});

    /// Nothing is left of it in any frame, even if it was locked.
    void remove(Label object);
    /// All that the object has goes to `label`, whose own object is removed.
    void renumber(Label object, Label label);
    /// What `to` had is lost.
    void moveFrame(Frame from, Frame to);

    /// The memory that this adds to that of `other`.
    [[nodiscard]] std::size_t bytesBeyond(const Objects& other) const;
    bool operator==(const Objects&) const = default;

private:
    /// No entry is empty, so that equal objects compare as equal.
    struct Masks {
        /// Exclusive objects share one map, so that 100,000 of them cost no more than their voxels' runs.
        LabelMap exclusive;
        std::map<Label, LabelMap> overlapping{};
        std::map<Label, std::vector<PromptRecord>> prompts{};
        std::map<Label, CarriedMark> carried{};

        bool operator==(const Masks&) const = default;
    };

    [[nodiscard]] const Masks& masksIn(Frame frame) const;
    void change(Frame frame, const std::function<void(Masks&)>& edit);
    void noteChanged(Label object);
    [[nodiscard]] Mask paintable(const Mask& wanted, const Allowance& allowance, Frame frame) const;

    Masks blank_;
    std::map<Frame, Masks> frames_;
    std::set<Label> locked_;
    std::set<Label> mayOverlap_;
    std::map<Label, ObjectDetails> details_;
};

} // namespace tarn
