#include "core/methods/operator.hpp"
#include "core/operators/boundary_tracking.hpp"
#include "core/operators/polygon.hpp"
#include "core/operators/skeleton.hpp"
#include "core/volume/error.hpp"
#include "core/volume/label_conversion.hpp"

#include <cfloat>

namespace tarn {
namespace {

OperatorResult applySkeleton(const OperatorInput& input, const OperatorContext& context) {
    const auto& [image, shape, values] = input;
    const auto slice = values.find<Slice>("slice");
    const Extent& extent = image.extent();
    std::size_t axis = 2; // Or the axis of an image that is one slice.
    for (std::size_t other = 0; other < 2; ++other) {
        axis = extent[other] == 1 && extent[axis] > 1 ? other : axis;
    }
    context.progress.begin("Skeleton");
    LabelMap skeleton(extent);
    for (int index = 0; index < (slice ? 1 : extent[axis]); ++index) {
        context.progress.report(index, extent[axis]);
        Progress unwatched;
        const MultiscaleSkeleton scales(shape, image.grid(), slice.value_or(Slice{axis, index}),
                                        {context.meter, unwatched});
        skeleton = skeleton.under(scales.at(values.get("scale")));
    }
    return {skeleton};
}

Slice sliceHolding(const LabelMap& landmarks, std::optional<Slice> named) {
    const Box bounds = landmarks.painted(landmarks, 1).bounds().at(1);
    for (const std::size_t axis : {2, 1, 0}) {
        if (const Slice slice{axis, bounds.lower[axis]}; slice.of(bounds) == bounds && named.value_or(slice) == slice) {
            return slice;
        }
    }
    throw Error(named ? "the landmarks do not lie on that slice" : "the landmarks do not lie on one slice");
}

OperatorResult applyBoundary(const OperatorInput& input, const OperatorContext& context) {
    const Volume& image = input.image;
    const auto brightSide = input.values.find<BrightSide>("brightSide");
    const bool fill = input.values.has("fill");
    const LabelMap marked = toLabelMap(input.values.get<Volume>("marker"));
    std::map<Label, std::vector<Index3>> byLabel;
    marked.forEachRun([&](const LabelMap::Run& stretch) {
        for (std::size_t voxel = stretch.begin; voxel < stretch.end; ++voxel) {
            byLabel[stretch.label].push_back(image.extent().index(voxel));
        }
    });
    if (byLabel.size() < 2) {
        throw Error("a boundary needs at least two landmarks, each with its own label");
    }
    const Slice slice = sliceHolding(marked, input.values.find<Slice>("slice"));
    std::vector<std::vector<Index3>> landmarks;
    std::ranges::transform(byLabel, std::back_inserter(landmarks), [](const auto& entry) { return entry.second; });
    const BoundaryCosts costs(image, slice, std::nullopt);
    auto path = trackBoundary(costs, landmarks, brightSide, context.meter, context.progress);
    if (input.values.has("closed") || fill) { // The open path has chosen where in the first landmark to start.
        landmarks.front() = landmarks.emplace_back(1, path.front());
        path = trackBoundary(costs, landmarks, brightSide, context.meter, context.progress);
    }
    std::vector<Vec3> corners(path.size());
    std::ranges::transform(path, corners.begin(), centreOf);
    Volume result =
        toVolume(fill ? filledPolygon(image.extent(), slice, corners) : LabelMap(image.extent()), image.grid());
    for (const Index3& voxel : path) {
        result.writableVoxels<std::uint8_t>()[image.extent().offset(voxel)] = 1;
    }
    return {.voxels = result, .path = path};
}

Parameter sliceParameter() {
    return {.id = "slice", .type = Parameter::Type::Slice, .option = {"--slice", "the slice"}};
}

} // namespace

/// The window lets the user try scales on a MultiscaleSkeleton instead.
Operator skeletonOperator() {
    const Parameter scale{.id = "scale",
                          .option = {"--scale", "the least scale, in percent of the contour"},
                          .range = {DBL_MIN, MultiscaleSkeleton::kLargestScale},
                          .byDefault = MultiscaleSkeleton::kDefaultScale};
    return {.takes = Operator::Takes::Object,
            .variants = {{"skeleton", Operator::Gives::Object}},
            .parameters = {scale, sliceParameter()},
            .apply = applySkeleton};
}

/// The window has the live wire instead.
Operator boundaryOperator() {
    using Type = Parameter::Type;
    return {.variants = {{"boundary", Operator::Gives::Object}},
            .parameters =
                {{.id = "marker", .type = Type::Image, .option = {"--marker", "landmarks, labelled in order", true}},
                 sliceParameter(),
                 {.id = "brightSide",
                  .type = Type::Choice,
                  .option = {"--bright-side", "the side of the path that is brighter (default: the cheaper one)"},
                  .choices = {{"right"}, {"left"}}},
                 {"closed", Type::Flag, {"--closed", "return to the first landmark"}},
                 {"fill", Type::Flag, {"--fill", "close it and label its inside too"}}},
            .apply = applyBoundary};
}

} // namespace tarn
