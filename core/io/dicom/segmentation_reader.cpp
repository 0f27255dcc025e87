#include "core/io/dicom/attributes.hpp"
#include "core/io/dicom/dicom.hpp"
#include "core/io/dicom/frame_placement.hpp"
#include "core/io/files/layered_scan.hpp"

#include <dcmtk/dcmdata/dcuid.h>
#include <dcmtk/dcmiod/cielabutil.h>

namespace tarn::dicom {
namespace {

CodedMeaning meaningOf(DcmItem& segment) {
    CodedMeaning meaning;
    const auto read = [&](DcmItem* parent, const DcmTagKey& sequence, CodedMeaning::Part part) {
        DcmItem* item = nullptr;
        if (parent != nullptr && parent->findAndGetSequenceItem(sequence, item).good()) {
            const auto text = [&](const DcmTagKey& tag) { return Attributes(*item).words(tag); };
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
        LabelStyle style{fullName(segment, DCM_SegmentLabel, DCM_SegmentDescription), defaultColour(label),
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

/// To a byte each. JPEG 2000 gives that anyway, but GDCM has to be told so by the header.
Buffer<std::byte> decodeSingleBits(const std::filesystem::path& file, const Layout& layout) {
    const auto content = loadDicom(file);
    DcmDataset& dataset = *content->getDataset();
    const E_TransferSyntax syntax = dataset.getOriginalXfer();
    const TemporaryFolder folder;
    if ((syntax != EXS_JPEG2000LosslessOnly && syntax != EXS_JPEG2000) ||
        dataset.putAndInsertUint16(DCM_BitsAllocated, 8).bad() ||
        content->saveFile((folder.path() / "bytes").c_str(), syntax).bad()) {
        throw Error("its single bits are compressed in a way that cannot be read: only JPEG 2000 can");
    }
    return decodePixels(folder.path() / "bytes", layout);
}

/// The stored values of all frames, of 1, 8 or 16 bits.
class SegPixels {
public:
    SegPixels(const std::filesystem::path& file, DcmDataset& dataset, Layout layout, std::size_t count)
        : bits_(Attributes(dataset).whole(DCM_BitsAllocated, 0)) {
        const bool isCompressed = hasEncapsulatedPixels(dataset);
        DcmElement* element = nullptr;
        if ((bits_ != 1 && bits_ != 8 && bits_ != 16) || dataset.findAndGetElement(DCM_PixelData, element).bad()) {
            throw Error("this DICOM segmentation has no pixels of 1, 8 or 16 bits");
        }
        layout.type = bits_ == 16 ? VoxelType::UInt16 : VoxelType::UInt8;
        if (isCompressed && bits_ == 1) {
            bytes_ = decodeSingleBits(file, layout);
            bits_ = 8;
        } else {
            bytes_ = isCompressed ? decodePixels(file, layout) : Buffer<std::byte>(element->getLength());
        }
        if (count * bits_ > 8 * bytes_.size() ||
            (!isCompressed &&
             element->getPartialValue(bytes_.data(), 0, element->getLength(), nullptr, EBO_LittleEndian).bad())) {
            throw Error("its header promises more pixels than it holds");
        }
    }

    [[nodiscard]] int operator[](std::size_t i) const {
        const auto byte = [this](std::size_t at) { return std::to_integer<int>(bytes_[at]); };
        switch (bits_) {
        case 1: return byte(i / 8) >> (i % 8) & 1; // Bits run on from frame to frame, lowest first.
        case 8: return byte(i);
        default: return byte(2 * i) + 256 * byte(2 * i + 1);
        }
    }

private:
    int bits_;
    Buffer<std::byte> bytes_;
};

/// The values of one frame from `least` up.
LabelMap placedFrame(const SegPixels& pixels, std::size_t frame, const Layout& layout, const FramePlacement& placement,
                     const Vec3& position, int least) {
    const Extent& extent = placement.grid().extent;
    std::vector<LabelMap::Run> runs;
    for (const Index3& corner : placement.cornersOf(position)) {
        for (int row = 0; row < layout.rows; ++row) {
            const std::size_t first = extent.offset(corner + Index3{0, row, 0});
            const std::size_t stored = (frame * layout.rows + row) * layout.columns;
            for (std::size_t column = 0; std::cmp_less(column, layout.columns); ++column) {
                if (const int value = pixels[stored + column]; value >= least) {
                    runs.push_back({first + column, first + column + 1, static_cast<Label>(value)});
                }
            }
        }
    }
    return LabelMap::fromRuns(extent, runs);
}

} // namespace

std::string modalityOf(const std::filesystem::path& file) {
    return Attributes(*loadDicom(file)->getDataset()).text(DCM_Modality);
}

Scan readSegmentation(const std::filesystem::path& file, Progress& progress, const std::optional<Grid>& meantFor) {
    const auto content = loadDicom(file);
    DcmDataset& dataset = *content->getDataset();
    const auto groups = itemsOf(dataset, DCM_PerFrameFunctionalGroupsSequence);
    if (groups.empty()) {
        throw Error("this DICOM segmentation has no frames");
    }
    const Attributes common(dataset, groups.front());
    const Layout layout = layoutOf(common);
    const std::size_t plane = Extent(layout.columns, layout.rows, 1).voxelCount();
    const SegPixels pixels(file, dataset, layout, groups.size() * plane);
    std::vector<Vec3> positions;
    for (DcmItem* const own : groups) {
        const auto position = Attributes(dataset, own).vector(DCM_ImagePositionPatient);
        if (!position) {
            throw Error("a frame of this DICOM segmentation has no position");
        }
        positions.push_back(*position);
    }
    const FramePlacement placement(
        positions, layout,
        {common.positive(DCM_SpacingBetweenSlices, 0, 0), common.positive(DCM_SliceThickness, 0, 1), meantFor});
    const Grid& grid = placement.grid();

    const std::string type = common.text(DCM_SegmentationType);
    const bool isFractional = type != "LABELMAP" && type != "BINARY" && common.whole(DCM_BitsAllocated, 0) > 1;
    const int least = isFractional ? std::max(1, (common.whole(DCM_MaximumFractionalValue, 255) + 1) / 2) : 1;
    Layers layers{LabelMap(grid.extent)};
    std::map<Label, LabelMap> objects;
    for (std::size_t frame = 0; frame < groups.size(); ++frame) {
        progress.report(frame, groups.size());
        const auto segment = static_cast<Label>(
            type == "LABELMAP" ? 0
                               : std::max(1, Attributes(dataset, groups[frame]).whole(DCM_ReferencedSegmentNumber, 1)));
        const LabelMap values = placedFrame(pixels, frame, layout, placement, positions[frame], least);
        LabelMap& object = objects.try_emplace(segment, grid.extent).first->second;
        object = segment != 0 ? object.painted(values, segment) : object.under(values);
    }
    for (const auto& [segment, object] : objects) {
        addToLayers(layers, object);
    }
    Scan scan = scanOfLayers(layers, grid, {.format = "DICOM", .modality = "SEG", .origin = originOf(dataset)});
    scan.segments = segmentsOf(dataset);
    if (!placement.isExact()) {
        scan.notices.emplace_back("Its frames are tilted or unevenly spaced, and were resampled to a true grid.");
    }
    if (least > 1) {
        scan.notices.emplace_back("It is fractional, and was cut at half its maximum.");
    }
    return scan;
}

} // namespace tarn::dicom
