#include "core/io/dicom/attributes.hpp"
#include "core/io/dicom/dicom.hpp"
#include "core/io/files/layered_scan.hpp"
#include "core/operators/polygon.hpp"

#include <dcmtk/dcmrt/seq/drtrcs.h>

namespace tarn::dicom {
namespace {

/// Calls `visit(item)` for each item of one of dcmrt's sequences.
void forEachItem(auto& sequence, const auto& visit) {
    sequence.gotoFirstItem(); // It is counted, since stepping past the last one succeeds too.
    for (std::size_t i = 0; i < sequence.getNumberOfItems(); ++i, sequence.gotoNextItem()) {
        visit(sequence.getCurrentItem());
    }
}

/// The closed contours of one structure, gathered by the planes that they lie in.
class ContourStack {
public:
    explicit ContourStack(const Grid& grid) : grid_(grid) {}

    void add(const DRTContourSequence::Item& contour) {
        OFString type;
        OFVector<Float64> numbers;
        contour.getContourGeometricType(type);
        if (type != "CLOSED_PLANAR" && type != "CLOSEDPLANAR_XOR") {
            return;
        }
        if (contour.getContourData(numbers).bad() || numbers.size() % 3 != 0 ||
            !std::all_of(numbers.begin(), numbers.end(), [](double number) { return std::abs(number) < 1e7; })) {
            throw Error("a contour's points are damaged");
        }
        std::vector<Vec3> corners;
        for (std::size_t i = 0; i < numbers.size(); i += 3) {
            corners.push_back(grid_.toVoxel({numbers[i], numbers[i + 1], numbers[i + 2]}));
        }
        if (corners.size() >= 3) {
            contours_.push_back(std::move(corners));
        }
    }

    [[nodiscard]] bool empty() const { return contours_.empty(); }
    [[nodiscard]] bool reachesOutside() const { return reachesOutside_; }
    /// Whether its planes are further apart than the slices, which leaves those between them empty.
    [[nodiscard]] bool skipsSlices() const { return skipsSlices_; }

    /// Each slice takes the plane that is nearest to it, within half a slice.
    [[nodiscard]] LabelMap filled(Label label) {
        const std::size_t axis = flatAxis();
        const auto depthOf = [axis](const std::vector<Vec3>& corners) { return corners.front()[axis]; };
        std::map<int, double> nearestDepths;
        for (const auto& corners : contours_) {
            const int slice = nearestVoxel(corners.front())[axis];
            if (slice < 0 || slice >= grid_.extent[axis]) {
                reachesOutside_ = true;
            } else if (double& held = nearestDepths.try_emplace(slice, INFINITY).first->second;
                       std::abs(depthOf(corners) - slice) < std::abs(held - slice)) {
                held = depthOf(corners);
            }
        }
        LabelMap shape(grid_.extent);
        skipsSlices_ = nearestDepths.size() >= 3;
        for (const auto& [slice, depth] : nearestDepths) {
            skipsSlices_ = skipsSlices_ && !nearestDepths.contains(slice + 1);
            std::vector<LabelMap> seen;
            for (const auto& corners : contours_) {
                if (std::abs(depthOf(corners) - depth) * grid_.spacing[axis] > kSamePlaneMillimetres) {
                    continue;
                }
                // An outline in another is a hole. But some planning systems repeat one, which must not cancel it.
                if (LabelMap inside = filledPolygon(grid_.extent, {axis, slice}, corners);
                    std::ranges::count(seen, inside) == 0) {
                    shape = shape.overlaid(inside, [label](Label own, Label) { return own == 0 ? label : 0; });
                    seen.push_back(std::move(inside));
                }
            }
        }
        return shape;
    }

private:
    static constexpr double kSamePlaneMillimetres = 0.05;

    [[nodiscard]] std::size_t flatAxis() const {
        Vec3 spreads;
        for (const auto& corners : contours_) {
            for (std::size_t axis = 0; axis < 3; ++axis) {
                const auto [low, high] =
                    std::ranges::minmax(corners, {}, [axis](const Vec3& corner) { return corner[axis]; });
                spreads[axis] = std::max(spreads[axis], high[axis] - low[axis]);
            }
        }
        const auto axis = static_cast<std::size_t>(std::ranges::min_element(spreads.values) - spreads.values.begin());
        if (spreads[axis] > 0.5) {
            throw Error("its contours do not lie in this scan's slices; read it on the scan that it was drawn on");
        }
        return axis;
    }

    const Grid& grid_;
    std::vector<std::vector<Vec3>> contours_;
    bool reachesOutside_ = false;
    bool skipsSlices_ = false;
};

Colour displayColourOf(const DRTROIContourSequence::Item& structure, Label label) {
    std::array<std::uint8_t, 3> channels{};
    for (std::size_t i = 0; i < channels.size(); ++i) {
        Sint32 value = 0;
        if (structure.getROIDisplayColor(value, i).bad()) {
            return defaultColour(label);
        }
        channels[i] = static_cast<std::uint8_t>(std::clamp(value, 0, 255));
    }
    return {channels[0], channels[1], channels[2]};
}

std::map<Sint32, std::string> structureNamesOf(DcmItem& dataset) {
    std::map<Sint32, std::string> names;
    for (DcmItem* const item : itemsOf(dataset, DCM_StructureSetROISequence)) {
        const Attributes structure(*item);
        names[structure.whole(DCM_ROINumber, 0)] = fullName(structure, DCM_ROIName, DCM_ROIDescription);
    }
    return names;
}

} // namespace

Scan readStructureSet(const std::filesystem::path& file, const Grid& grid, Progress& progress) {
    const auto content = loadDicom(file);
    auto names = structureNamesOf(*content->getDataset());
    Label spare = names.empty() ? 0 : std::max(names.rbegin()->first, 0);
    DRTROIContourSequence structures;
    structures.read(*content->getDataset(), "1-n", "1");

    Layers layers{LabelMap(grid.extent)};
    std::vector<SegmentInfo> segments;
    std::map<std::string, std::vector<std::string>> namesByNotice;
    forEachItem(structures, [&](DRTROIContourSequence::Item& structure) {
        progress.report(segments.size(), structures.getNumberOfItems());
        Sint32 number = 0;
        structure.getReferencedROINumber(number);
        const bool isFree =
            number > 0 && std::ranges::count(segments, static_cast<Label>(number), &SegmentInfo::label) == 0;
        const Label label = isFree && names.contains(number) ? static_cast<Label>(number) : ++spare;
        const std::string name = names[number].empty() ? styleOf({}, label).name : names[number];
        ContourStack stack(grid);
        forEachItem(structure.getContourSequence(), [&](const auto& contour) { stack.add(contour); });
        if (stack.empty()) {
            namesByNotice["Structures without a closed contour were left out: "].push_back(name);
            return;
        }
        const LabelMap shape = stack.filled(label);
        addToLayers(layers, shape);
        segments.push_back({0, label, {name, displayColourOf(structure, label)}});
        if (stack.reachesOutside() || shape.empty()) {
            namesByNotice["Contours that lie outside the scan, or around no voxel, were left out of: "].push_back(name);
        }
        if (stack.skipsSlices()) {
            namesByNotice["Slices between the contours are empty in: "].push_back(name);
        }
    });
    if (layers.front().empty()) {
        throw Error(segments.empty() ? "it has no closed contour" : "none of its contours lies on this scan");
    }
    Scan scan = scanOfLayers(layers, grid,
                             {.format = "DICOM", .modality = "RTSTRUCT", .origin = originOf(*content->getDataset())});
    scan.segments = segments;
    for (const auto& [notice, concerned] : namesByNotice) {
        scan.notices.push_back(notice + listed(concerned) + '.');
    }
    return scan;
}

} // namespace tarn::dicom
