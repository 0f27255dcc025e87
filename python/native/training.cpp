#include "core/adaptive/border.hpp"
#include "core/adaptive/features.hpp"
#include "core/prompts/finding.hpp"
#include "core/prompts/mending.hpp"
#include "core/prompts/questions.hpp"
#include "core/volume/parallel.hpp"
#include "python/native/bindings.hpp"

#include <nanobind/stl/string_view.h>
#include <nanobind/stl/variant.h>
#include <nanobind/stl/vector.h>

// What training needs so that the network learns from the very inputs and masks that the product gives it. None of
// this is part of the package's interface. Positions are x, y, z, and arrays are indexed z, y, x.
namespace tarn::python {
namespace {

using Cells = nb::ndarray<float, nb::ndim<3>, nb::c_contig, nb::device::cpu>;
using CellChannels = nb::ndarray<float, nb::shape<-1, -1, -1, adaptive::channel::Count>, nb::c_contig, nb::device::cpu>;

template <class Cubic>
void requireSide(const Cubic& array, const adaptive::Field& field) {
    for (std::size_t axis = 0; axis < 3; ++axis) {
        if (std::cmp_not_equal(array.shape(axis), field.side)) {
            throw nb::value_error("the array does not have the field's side");
        }
    }
}

/// A question together with the images that it is about.
class Exercise {
public:
    Exercise(std::vector<Array> arrays, const Spacing& spacing, const std::vector<Prompt>& prompts,
             const std::optional<Mask>& mask, const std::optional<StrokePrompt>& contrary)
        : arrays_(std::move(arrays)) {
        for (const Array& array : arrays_) {
            images_.push_back(volumeOver(array, spacing));
        }
        question_ = adaptive::questionOf(images_, prompts);
        if (mask && contrary) {
            question_ = adaptive::correcting(question_, *mask, *contrary);
        } else if (mask) {
            question_.label = mask->labels();
        }
    }

    void writeInputs(const adaptive::Field& field, const CellChannels& inputs) const {
        requireSide(inputs, field);
        MemoryMeter meter;
        const adaptive::Tensor features = featuresOf(viewThrough(field, question_), meter);
        float* row = inputs.data();
        Box{{0, 0, 0}, {1, field.side, field.side}}.forEach(
            [&](const Index3& first) { row = std::copy_n(features.at(first), field.side * features.channels(), row); });
    }

    /// What the product would make of this one answer: the piece to change if there is a complaint, or else the object.
    [[nodiscard]] Mask result(const adaptive::Field& field, const Cells& logits, double rating) const {
        requireSide(logits, field);
        adaptive::Look look{{field, adaptive::Cube<float>(field.side)}, rating};
        std::copy_n(logits.data(), logits.size(), look.belief.logits.begin());
        const double boldness = question_.complaint ? adaptive::kNoBoldness : 1;
        const adaptive::Belief belief = adaptive::combined({&look, 1}, field.unmirrored(field.side), 1, boldness);
        adaptive::LookMemo looks;
        MemoryMeter meter;
        const Progress progress;
        const adaptive::SearchContext context{adaptive::Network::builtIn(), looks, meter, progress};
        if (question_.complaint) {
            return pieceBelievedIn(belief, question_, context);
        }
        return question_.label ? Mask::of(settleBorder(question_, belief, meter, progress))
                               : objectBelievedIn(belief, question_, context);
    }

private:
    std::vector<Array> arrays_;
    std::vector<Volume> images_;
    adaptive::Question question_;
};

void writeShares(const Mask& mask, const adaptive::Field& field, const Cells& shares) {
    requireSide(shares, field);
    std::ranges::copy(field.sample(mask.labels(), Box::of(mask.extent())), shares.data());
}

void bindMaskAndPrompts(nb::module_& module) {
    nb::class_<Mask>(module, "Mask")
        .def("__init__",
             [](Mask* self, const Array& array) { new (self) Mask(Mask::of(toMask(volumeOver(array, {1, 1, 1})))); })
        .def("voxels", [](const Mask& mask) { return arrayOver(toVolume(mask.labels(), {mask.extent()})); })
        .def("count", &Mask::voxelCount)
        .def("united", &Mask::united)
        .def("minus", &Mask::minus)
        .def("write_shares", &writeShares);
    nb::class_<StrokePrompt>(module, "Stroke").def(nb::init<Mask, bool>());
    nb::class_<BoxPrompt>(module, "Box").def("__init__", [](BoxPrompt* self, const Index3& lower, const Index3& upper) {
        new (self) BoxPrompt{{lower, upper}};
    });
    nb::class_<OutlinePrompt>(module, "Outline")
        .def("__init__", [](OutlinePrompt* self, std::size_t axis, int index, const Mask& region) {
            new (self) OutlinePrompt{{axis, index}, region};
        });
}

} // namespace

void bindTraining(nb::module_& parent) {
    nb::module_ module = parent.def_submodule("training");
    module.attr("INPUTS") = adaptive::kChannelNames;
    module.attr("GUIDES") = adaptive::kGuideCount;
    nb::class_<ThreadLimit>(module, "ThreadLimit").def(nb::init<std::size_t>());
    nb::class_<adaptive::Field>(module, "Field")
        .def("__init__", [](adaptive::Field* self, const Spacing& centre, const Spacing& half, int side) {
            new (self) adaptive::Field{{centre[0], centre[1], centre[2]}, {half[0], half[1], half[2]}, side};
        });
    bindMaskAndPrompts(module);
    nb::class_<Exercise>(module, "Exercise")
        .def(nb::init<std::vector<Array>, Spacing, std::vector<Prompt>, std::optional<Mask>,
                      std::optional<StrokePrompt>>(),
             nb::arg("images"), nb::arg("spacing"), nb::arg("prompts"), nb::arg("mask").none(),
             nb::arg("contrary").none())
        .def("write_inputs", &Exercise::writeInputs)
        .def("result", &Exercise::result);
}

} // namespace tarn::python
