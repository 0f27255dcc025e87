#include "core/io/dicom/attributes.hpp"
#include "core/io/dicom/dicom.hpp"
#include "core/io/files/layered_scan.hpp"
#include "core/io/files/text_table.hpp"

#include <dcmtk/dcmdata/dcuid.h>
#include <dcmtk/dcmiod/cielabutil.h>

namespace tarn::dicom {
namespace {

struct SegFrame {
    Label segment;
    Vec3 position;
};

CodedMeaning meaningOf(DcmItem& segment) {
    CodedMeaning meaning;
    const auto read = [&](DcmItem* parent, const DcmTagKey& sequence, CodedMeaning::Part part) {
        DcmItem* item = nullptr;
        if (parent != nullptr && parent->findAndGetSequenceItem(sequence, item).good()) {
            const auto text = [&](const DcmTagKey& tag) { return singleLine(decodeText(Attributes(*item).text(tag))); };
            meaning.codes[part] = {text(DCM_CodingSchemeDesignator),
                                   text(item->tagExists(DCM_LongCodeValue) ? DCM_LongCodeValue : DCM_CodeValue),
                                   text(DCM_CodeMeaning)};
        }
        return item;
    };
    read(&segment, DCM_SegmentedPropertyCategoryCodeSequence, CodedMeaning::Category);
    read(read(&segment, DCM_SegmentedPropertyTypeCodeSequence, CodedMeaning::Type),
         DCM_SegmentedPropertyTypeModifierCodeSequence, CodedMeaning::TypeModifier);
    read(read(&segment, DCM_AnatomicRegionSequence, CodedMeaning::Region), DCM_AnatomicRegionModifierSequence,
         CodedMeaning::RegionModifier);
    return meaning;
}

std::vector<SegmentInfo> segmentsOf(DcmItem& dataset) {
    std::vector<SegmentInfo> segments;
    for (DcmItem* const item : itemsOf(dataset, DCM_SegmentSequence)) {
        const Attributes segment(*item);
        const auto label = static_cast<Label>(std::max(0, segment.whole(DCM_SegmentNumber, 0)));
        LabelStyle style{singleLine(decodeText(segment.text(DCM_SegmentLabel))), defaultColour(label),
                         meaningOf(*item)};
        if (const auto lab = segment.vector(DCM_RecommendedDisplayCIELabValue)) {
            Vec3 rgb;
            IODCIELabUtil::dicomLab2RGB(rgb[0], rgb[1], rgb[2], (*lab)[0], (*lab)[1], (*lab)[2]);
            const auto channel = [&](std::size_t i) {
                return static_cast<std::uint8_t>(std::lround(255 * std::clamp(rgb[i], 0.0, 1.0)));
            };
            style.colour = {channel(0), channel(1), channel(2)};
        }
        if (label != 0) {
            segments.push_back({0, label, style});
        }
    }
    return segments;
}

/// Empty slices have no frame, so the distance between slices is the stated one if all gaps are multiples of that.
Grid gridOfFrames(const std::vector<SegFrame>& frames, const Layout& layout, double stated) {
    const Vec3 normal = layout.normal();
    std::vector<double> depths;
    depths.reserve(frames.size());
    for (const SegFrame& frame : frames) {
        depths.push_back(dot(frame.position - frames.front().position, normal));
    }
    std::sort(depths.begin(), depths.end());
    double smallest = depths.back() - depths.front() > 1e-3 ? INFINITY : stated;
    for (std::size_t i = 1; i < depths.size(); ++i) {
        smallest = depths[i] - depths[i - 1] > 1e-3 ? std::min(smallest, depths[i] - depths[i - 1]) : smallest;
    }
    for (const double gap : {stated, smallest}) {
        const double steps = std::round((depths.back() - depths.front()) / gap);
        const double exact = steps > 0 ? (depths.back() - depths.front()) / steps : smallest;
        const Grid grid = Grid::fromSteps(
            {layout.columns, layout.rows, static_cast<std::int64_t>(std::min(steps, 1e15)) + 1},
            {layout.columnStep, layout.rowStep, normal * exact}, frames.front().position + normal * depths.front());
        const auto fits = [&](const SegFrame& frame) {
            const Vec3 place = grid.toVoxel(frame.position);
            return std::hypot(place[0], place[1]) < 0.25 && std::abs(place[2] - std::round(place[2])) < 0.1;
        };
        if (std::abs(exact / gap - 1) < 0.02 && std::ranges::all_of(frames, fits)) {
            return grid;
        }
    }
    throw Error("the frames of this DICOM segmentation do not lie on an even grid");
}

} // namespace

std::string modalityOf(const std::filesystem::path& file) {
    return Attributes(*loadDicom(file)->getDataset()).text(DCM_Modality);
}

Scan readSegmentation(const std::filesystem::path& file, Progress& progress) {
    const auto content = loadDicom(file);
    DcmDataset& dataset = *content->getDataset();
    const auto groups = itemsOf(dataset, DCM_PerFrameFunctionalGroupsSequence);
    if (groups.empty()) {
        throw Error("this DICOM segmentation has no frames");
    }
    const Attributes common(dataset, groups.front());
    const Layout layout = layoutOf(common);
    const int bits = common.whole(DCM_BitsAllocated, 0);
    const Uint8* pixels = nullptr;
    unsigned long length = 0;
    if ((bits != 1 && bits != 8) || DcmXfer(dataset.getOriginalXfer()).isEncapsulated() ||
        dataset.findAndGetUint8Array(DCM_PixelData, pixels, &length).bad()) {
        throw Error("only uncompressed DICOM segmentations of 1 or 8 bits can be read");
    }
    std::vector<SegFrame> frames;
    for (DcmItem* const own : groups) {
        const Attributes frame(dataset, own);
        const auto position = frame.vector(DCM_ImagePositionPatient);
        if (!position) {
            throw Error("a frame of this DICOM segmentation has no position");
        }
        frames.push_back({static_cast<Label>(std::max(1, frame.whole(DCM_ReferencedSegmentNumber, 1))), *position});
    }
    const Grid grid = gridOfFrames(
        frames, layout, common.positive(DCM_SpacingBetweenSlices, 0, common.positive(DCM_SliceThickness, 0, 1)));
    const std::size_t plane = grid.extent.stride(2);
    if (frames.size() * plane * bits > 8 * std::size_t{length}) {
        throw Error("its header promises more pixels than it holds");
    }

    const bool isLabelMap = common.text(DCM_SegmentationType) == "LABELMAP";
    const int least = bits == 1 || isLabelMap ? 1 : (common.whole(DCM_MaximumFractionalValue, 255) + 1) / 2;
    Layers layers{LabelMap(grid.extent)};
    std::map<Label, LabelMap> objects;
    for (std::size_t frame = 0; frame < frames.size(); ++frame) {
        progress.report(frame, frames.size());
        const std::size_t first = nearestVoxel(grid.toVoxel(frames[frame].position))[2] * plane;
        std::vector<LabelMap::Run> runs;
        for (std::size_t pixel = 0, i = frame * plane; pixel < plane; ++pixel, ++i) {
            // Bits run on from frame to frame, lowest first.
            if (const int value = bits == 1 ? (pixels[i / 8] >> (i % 8)) & 1 : pixels[i]; value >= least) {
                runs.push_back(
                    {first + pixel, first + pixel + 1, isLabelMap ? static_cast<Label>(value) : frames[frame].segment});
            }
        }
        LabelMap& object = objects.try_emplace(isLabelMap ? 0 : frames[frame].segment, grid.extent).first->second;
        object = object.under(LabelMap::fromRuns(grid.extent, runs));
    }
    for (const auto& [segment, object] : objects) {
        addToLayers(layers, object);
    }
    Scan scan = scanOfLayers(layers, grid, {.format = "DICOM", .modality = "SEG"});
    scan.segments = segmentsOf(dataset);
    if (least > 1) {
        scan.notices.emplace_back("It is fractional, and was cut at half its maximum.");
    }
    return scan;
}

} // namespace tarn::dicom
