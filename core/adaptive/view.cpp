#include "core/adaptive/view.hpp"

#include "core/measure/contrast.hpp"
#include "core/volume/pieces.hpp"

namespace tarn::adaptive {
namespace {

/// The drawing's bounds, grown at each end by this share of their side and by `voxels` more, within its slice.
Box widened(const Drawing& drawing, double share, int voxels) {
    Box box = drawing.bounds;
    for (std::size_t axis = 0; axis < 3; ++axis) {
        if (!drawing.slice || drawing.slice->axis != axis) {
            const int margin = static_cast<int>(share * drawing.bounds.extent()[axis]) + voxels;
            box.lower[axis] -= margin;
            box.upper[axis] += margin;
        }
    }
    return box;
}

/// A box says nothing sure of any voxel, not even of its middle, which in a ring is no part of the object. It only
/// holds more of the object than a frame around it does.
void guessFromBox(View& view, const Field& field, const Drawing& box, bool hasInside) {
    const Box near = field.cellsCoveredBy(widened(box, 0.08, 1));
    field.cellsCoveredBy(widened(box, 0.2, 3)).forEach([&](const Index3& cell) {
        if (!near.contains(cell) && view.withinScan[cell] != 0) {
            view.likelyOutside[cell] = 1;
        }
    });
    if (!hasInside) {
        field.cellsCoveredBy(box.bounds).forEach([&](const Index3& cell) { view.likelyInside[cell] = 1; });
    }
}

/// For each layer of cells along the drawing's axis, how much the drawing still says there.
std::vector<float> fadesOf(const Drawing& drawing, const Field& field, const Grid& grid) {
    std::vector<float> fades(field.side, 1);
    if (const auto& slice = drawing.slice) {
        const double area = static_cast<double>(drawing.region.labelledVoxels()) * grid.spacing[slice->across()] *
                            grid.spacing[slice->down()];
        const double reachInSlices = std::sqrt(area) / 2 / grid.spacing[slice->axis] + 1;
        for (int cell = 0; cell < field.side; ++cell) {
            const double slices = std::abs(field.voxelAt(slice->axis, cell) - slice->index);
            fades[cell] = static_cast<float>(std::exp(-slices / reachInSlices));
        }
    }
    return fades;
}

/// Each cell shows the drawing that has faded least.
Cube<float> drawnCells(const Field& field, const Question& question) {
    Cube<float> drawn(field.side);
    Cube<float> strongest(question.hints.drawings.empty() ? 0 : field.side);
    for (const Drawing& drawing : question.hints.drawings) {
        // Sampling repeats the outermost voxels of its region, and so carries a slice along its axis.
        const Cube<float> shares =
            field.sample(drawing.region, drawing.slice ? drawing.slice->of(question.region) : question.region);
        const std::vector<float> fades = fadesOf(drawing, field, question.grid());
        const std::size_t axis = drawing.slice.value_or(Slice()).axis;
        drawn.cells().forEach([&](const Index3& cell) {
            if (const float fade = fades[cell[axis]]; fade >= strongest[cell]) {
                strongest[cell] = fade;
                drawn[cell] = (3 * shares[cell] - 1) * fade;
            }
        });
    }
    return drawn;
}

float sizeOf(const Field& field, const Grid& grid) {
    // Beyond these the scan is no clinical one, or its unit is another.
    constexpr double kSmallestMillimetres = 3;
    constexpr double kLargestMillimetres = 3000;
    const double half = length(scaled(field.half, grid.spacing));
    const bool isKnown = grid.hasVoxelSize() && half > kSmallestMillimetres && half < kLargestMillimetres;
    return isKnown ? static_cast<float>(std::log(half / kSmallestMillimetres) / 2) : 0;
}

bool hasHounsfieldValues(const Volume& image) {
    constexpr std::size_t kSamples = 1000;
    std::vector<double> values;
    for (std::size_t i = 0; i < image.extent().voxelCount(); i += (image.extent().voxelCount() / kSamples) | 1U) {
        if (const double value = image.valueAt(i); std::isfinite(value)) {
            values.push_back(value);
        }
    }
    std::ranges::sort(values);
    const std::size_t outliers = values.size() / 400;
    return !values.empty() && looksLikeCt({values[outliers], values[values.size() - 1 - outliers]}, "");
}

} // namespace

View viewThrough(const Field& field, const Question& question) {
    const CellMask inside = field.coveredBy(question.hints.inside);
    const CellMask outside = field.coveredBy(question.hints.outside);
    View view{.images = {},
              .withinScan = field.coveredBy({&question.region, 1}),
              .inside = inside,
              .outside = outside,
              .surelyInside = inside,
              .likelyInside = inside,
              .likelyOutside = outside,
              .label = Cube<float>(field.side),
              .drawn = drawnCells(field, question),
              .complaint = CellMask(field.side),
              .size = sizeOf(field, question.grid()),
              .isCt = hasHounsfieldValues(question.images.front())};
    for (const Volume& image : question.images) {
        view.images.push_back(field.sample(image, question.region));
    }
    const bool hasInside = anyOf(inside);
    for (const Drawing& drawing : question.hints.drawings) {
        if (drawing.isBox) {
            guessFromBox(view, field, drawing, hasInside);
        }
    }
    if (question.label) {
        std::ranges::transform(field.sample(*question.label, question.region), view.withinScan, view.label.begin(),
                               [](float share, std::uint8_t onScan) { return onScan != 0 ? 2 * share - 1 : -1; });
        if (!anyOf(view.likelyInside)) {
            std::ranges::transform(view.label, view.likelyInside.begin(), [](float label) { return label > 0.9F; });
            view.surelyInside = view.likelyInside;
        }
    }
    if (question.complaint) {
        view.complaint = field.coveredBy(rowsOf(question.complaint->markers));
        view.complaintAdds = question.complaint->adds;
    }
    return view;
}

} // namespace tarn::adaptive
