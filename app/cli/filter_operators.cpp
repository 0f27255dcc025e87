#include "app/cli/filter_operators.hpp"

#include "app/cli/run.hpp"
#include "core/document/polygon.hpp"
#include "core/operators/distance.hpp"
#include "core/operators/minima.hpp"
#include "core/operators/skeleton.hpp"
#include "core/volume/error.hpp"
#include "core/volume/label_conversion.hpp"

namespace tarn::cli {
namespace {

using Given = const FilterArguments&;
using Context = const OperatorContext&;

Volume applyWatershed(const Volume& image, Given given, Context context, Run& run) {
    const Components basins =
        watershedFromMinima(reliefForWatershed(image, given.gradient, given.height.value_or(0), context), context);
    run["count"] = basins.count;
    return narrowed(basins.labels);
}

Metric metricOf(Given given, const Grid& grid, Run& run) {
    if (!grid.isOrthogonal()) {
        run.warn("The image's axes are not at right angles, and distances are measured as if they were.");
    }
    return given.propagated ? Metric::Propagated : Metric::Exact;
}

LabelMap zonesOf(const Volume& image, Given given, Context context, Run& run) {
    return influenceZones(separateSites(toLabelMap(image), image.grid(), context.progress), image.grid(),
                          metricOf(given, image.grid(), run), context);
}

Volume applySkeleton(const Volume& image, Given given, Context context, Run& /*run*/) {
    const LabelMap shape = toMask(image);
    const Extent& extent = image.extent();
    std::size_t axis = 2; // Or the axis of an image that is one slice.
    for (std::size_t other = 0; other < 2; ++other) {
        axis = extent[other] == 1 && extent[axis] > 1 ? other : axis;
    }
    context.progress.begin("Skeleton");
    LabelMap skeleton(extent);
    for (int index = 0; index < (given.slice ? 1 : extent[axis]); ++index) {
        context.progress.report(index, extent[axis]);
        Progress unwatched;
        const MultiscaleSkeleton scales(shape, image.grid(), given.slice.value_or(Slice{axis, index}),
                                        {context.meter, unwatched});
        skeleton = skeleton.under(scales.at(given.scale.value_or(MultiscaleSkeleton::kDefaultScale)));
    }
    return toVolume(skeleton, image.grid());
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

Volume applyBoundary(const Volume& image, Given given, Context context, Run& run) {
    const LabelMap marked = toLabelMap(*given.marker);
    std::map<Label, std::vector<Index3>> byLabel;
    marked.forEachRun([&](const LabelMap::Run& stretch) {
        for (std::size_t voxel = stretch.begin; voxel < stretch.end; ++voxel) {
            byLabel[stretch.label].push_back(image.extent().index(voxel));
        }
    });
    if (byLabel.size() < 2) {
        throw Error("a boundary needs at least two landmarks, each with its own label");
    }
    const Slice slice = sliceHolding(marked, given.slice);
    std::vector<std::vector<Index3>> landmarks;
    std::ranges::transform(byLabel, std::back_inserter(landmarks), [](const auto& entry) { return entry.second; });
    const BoundaryCosts costs(image, slice, std::nullopt);
    auto path = trackBoundary(costs, landmarks, given.brightSide, context.meter, context.progress);
    if (given.closed || given.fill) { // The open path has chosen where in the first landmark to start.
        landmarks.front() = landmarks.emplace_back(1, path.front());
        path = trackBoundary(costs, landmarks, given.brightSide, context.meter, context.progress);
    }
    run["path"] = path;
    std::vector<Vec3> corners(path.size());
    std::ranges::transform(path, corners.begin(), centreOf);
    Volume result =
        toVolume(given.fill ? filledPolygon(image.extent(), slice, corners) : LabelMap(image.extent()), image.grid());
    for (const Index3& voxel : path) {
        result.writableVoxels<std::uint8_t>()[image.extent().offset(voxel)] = 1;
    }
    return result;
}

} // namespace

std::vector<FilterOperator> filterOperators() {
    const std::string connectivity = "--connectivity";
    std::vector<FilterOperator> all;
    for (const Polarity polarity : {Polarity::Basins, Polarity::Domes}) {
        const auto name = [polarity](const char* forBasins, const char* forDomes) {
            return polarity == Polarity::Basins ? forBasins : forDomes;
        };
        all.push_back({name("minima", "maxima"),
                       {},
                       {connectivity, "--ties"},
                       [polarity](const Volume& image, Given given, Context context, Run&) {
                           return regionalMinima(image, given.ties.value_or(Ties::Fifo), polarity, context);
                       }});
        all.push_back({name("h-minima", "h-maxima"),
                       {"--height"},
                       {connectivity},
                       [polarity](const Volume& image, Given given, Context context, Run&) {
                           return suppressExtrema(image, *given.height, polarity, context);
                       }});
        all.push_back({name("fill-holes", "remove-domes"),
                       {},
                       {connectivity},
                       [polarity](const Volume& image, Given, Context context, Run&) {
                           return levelEnclosed(image, polarity, context);
                       }});
        all.push_back({name("area-closing", "area-opening"),
                       {"--size"},
                       {connectivity},
                       [polarity](const Volume& image, Given given, Context context, Run&) {
                           return levelSmall(image, *given.size, polarity, context);
                       }});
    }
    all.push_back({"reconstruct",
                   {"--marker"},
                   {"--kind", connectivity},
                   [](const Volume& image, Given given, Context context, Run&) {
                       return reconstruct(
                           image, given.kind == Reconstruction::Local ? withoutZeros(*given.marker) : *given.marker,
                           given.kind.value_or(Reconstruction::Superior), context);
                   }});
    all.push_back({"watershed", {}, {"--gradient", "--height", connectivity}, applyWatershed});
    all.push_back({"distance", {}, {"--propagated"}, [](const Volume& image, Given given, Context context, Run& run) {
                       return distanceTo(toMask(image), image.grid(), metricOf(given, image.grid(), run), context);
                   }});
    all.push_back({"chamfer", {}, {}, [](const Volume& image, Given, Context context, Run&) {
                       return distanceTo(toMask(image), image.grid(), Metric::Chamfer, context);
                   }});
    all.push_back({"voronoi", {}, {"--propagated"}, [](const Volume& image, Given given, Context context, Run& run) {
                       return toVolume(zonesOf(image, given, context, run), image.grid());
                   }});
    all.push_back({"skiz", {}, {"--propagated"}, [](const Volume& image, Given given, Context context, Run& run) {
                       return toVolume(bordersOfZones(zonesOf(image, given, context, run)), image.grid());
                   }});
    all.push_back({"skeleton", {}, {"--scale", "--slice"}, applySkeleton});
    all.push_back({"boundary", {"--marker"}, {"--slice", "--bright-side", "--closed", "--fill"}, applyBoundary});
    return all;
}

} // namespace tarn::cli
