#include "core/io/dicom/slice.hpp"

#include "core/volume/error.hpp"
#include "core/volume/text.hpp"

#include <dcmtk/dcmdata/dcdeftag.h>
#include <dcmtk/dcmdata/dcfilefo.h>
#include <dcmtk/oflog/oflog.h>

#include <fstream>

// Headers go through DCMTK, which reports a damaged file where GDCM would accept it or abort.
namespace tarn::dicom {
namespace {

/// Looks an attribute up for one frame: in its own functional groups, then the shared ones, then the data set.
class Attributes {
public:
    explicit Attributes(DcmItem& dataset, DcmItem* ownGroups = nullptr) : dataset_(&dataset), own_(ownGroups) {
        dataset.findAndGetSequenceItem(DCM_SharedFunctionalGroupsSequence, shared_);
    }

    [[nodiscard]] std::string text(const DcmTagKey& tag, unsigned long index = 0) const {
        OFString value;
        for (DcmItem* const item : {own_, shared_, dataset_}) {
            if (item != nullptr && item->findAndGetOFString(tag, value, index, item != dataset_).good()) {
                break;
            }
        }
        return std::string(trimmed({value.data(), value.size()}));
    }

    [[nodiscard]] std::optional<double> number(const DcmTagKey& tag, unsigned long index = 0) const {
        OFBool valid = OFFalse;
        const double value = OFStandard::atof(text(tag, index).c_str(), &valid);
        return valid && std::isfinite(value) ? std::optional(value) : std::nullopt;
    }

    [[nodiscard]] std::optional<Vec3> vector(const DcmTagKey& tag, unsigned long first = 0) const {
        const auto x = number(tag, first);
        const auto y = number(tag, first + 1);
        const auto z = number(tag, first + 2);
        return x && y && z ? std::optional(Vec3(*x, *y, *z)) : std::nullopt;
    }

    [[nodiscard]] int whole(const DcmTagKey& tag, int otherwise) const {
        return static_cast<int>(std::clamp(number(tag).value_or(otherwise), -2e9, 2e9));
    }

    [[nodiscard]] double positive(const DcmTagKey& tag, unsigned long index, double otherwise) const {
        const double value = std::abs(number(tag, index).value_or(0));
        return value > 0 ? value : otherwise;
    }

private:
    DcmItem* dataset_;
    DcmItem* own_;
    DcmItem* shared_ = nullptr;
};

VoxelType storedType(const Attributes& attributes) {
    const bool isSigned = attributes.whole(DCM_PixelRepresentation, 0) == 1;
    switch (const int bits = attributes.whole(DCM_BitsAllocated, 0)) {
    case 8: return isSigned ? VoxelType::Int8 : VoxelType::UInt8;
    case 16: return isSigned ? VoxelType::Int16 : VoxelType::UInt16;
    case 32: return isSigned ? VoxelType::Int32 : VoxelType::UInt32;
    default: throw Error("its pixels have " + std::to_string(bits) + " bits, and only 8, 16 and 32 can be read");
    }
}

Layout layoutOf(const Attributes& a) {
    // Pixel Spacing gives the distance between rows first.
    const auto spacing = [&](unsigned long i) {
        return a.positive(DCM_PixelSpacing, i, a.positive(DCM_ImagerPixelSpacing, i, 1));
    };
    const Vec3 alongRow = a.vector(DCM_ImageOrientationPatient, 0).value_or(Vec3(1, 0, 0));
    const Vec3 downColumn = a.vector(DCM_ImageOrientationPatient, 3).value_or(Vec3(0, 1, 0));
    if (length(cross(alongRow, downColumn)) < 0.5) {
        throw Error("its image orientation is not a pair of directions");
    }
    return {.seriesUid = a.text(DCM_SeriesInstanceUID),
            .echo = a.number(DCM_EffectiveEchoTime).value_or(a.number(DCM_EchoNumbers).value_or(0)),
            .columns = a.whole(DCM_Columns, 0),
            .rows = a.whole(DCM_Rows, 0),
            .type = storedType(a),
            .channels = a.whole(DCM_SamplesPerPixel, 1) == 3 ? 3U : 1U,
            .columnStep = normalised(alongRow) * spacing(1),
            .rowStep = normalised(downColumn) * spacing(0)};
}

Slice sliceOf(const Attributes& a, const std::filesystem::path& file, std::size_t frame) {
    const double slope = a.number(DCM_RescaleSlope).value_or(a.number(DCM_DoseGridScaling).value_or(1));
    return {.file = file,
            .frame = frame,
            .instanceUid = a.text(DCM_SOPInstanceUID),
            .layout = layoutOf(a),
            .position = a.vector(DCM_ImagePositionPatient),
            .thickness = a.positive(DCM_SpacingBetweenSlices, 0, a.positive(DCM_SliceThickness, 0, 1)),
            .rescale = {slope != 0 ? slope : 1, a.number(DCM_RescaleIntercept).value_or(0)},
            .time = {a.whole(DCM_TemporalPositionIndex, a.whole(DCM_TemporalPositionIdentifier, 0)),
                     a.whole(DCM_AcquisitionNumber, 0), a.whole(DCM_InstanceNumber, 0)},
            .repetitionSeconds = a.positive(DCM_RepetitionTime, 0, 1000) / 1000,
            .seriesNumber = a.whole(DCM_SeriesNumber, 0),
            .description = a.text(DCM_SeriesDescription),
            .modality = a.text(DCM_Modality)};
}

/// Checked before anything is sized by the header.
void requirePixels(DcmDataset& dataset, DcmElement& pixels, const Layout& layout, double frames) {
    const double promised = frames * layout.rows * layout.columns * static_cast<double>(bytesPerVoxel(layout.type));
    const bool compressed = DcmXfer(dataset.getOriginalXfer()).isEncapsulated();
    if (promised < 1 || (compressed ? frames > 1e6 : promised > pixels.getLengthField())) {
        throw Error("its header promises more pixels than it holds");
    }
}

} // namespace

bool Layout::matches(const Layout& other) const {
    const auto close = [](const Vec3& a, const Vec3& b) { return length(a - b) < 1e-3 * length(a); };
    return std::tie(seriesUid, echo, columns, rows, type, channels) ==
               std::tie(other.seriesUid, other.echo, other.columns, other.rows, other.type, other.channels) &&
           close(columnStep, other.columnStep) && close(rowStep, other.rowStep);
}

bool looksLikeDicom(const std::filesystem::path& file) {
    constexpr std::size_t kPreamble = 128;
    std::array<char, kPreamble + 4> start{};
    if (!std::ifstream(file, std::ios::binary).read(start.data(), start.size())) {
        return false;
    }
    const bool startsWithEarlyGroup = (start[0] == 2 || start[0] == 8) && start[1] == 0 && start[3] == 0;
    return std::string_view(&start[kPreamble], 4) == "DICM" || startsWithEarlyGroup;
}

std::vector<Slice> readSlices(const std::filesystem::path& file) {
    OFLog::getLogger("dcmtk").setLogLevel(OFLogger::OFF_LOG_LEVEL); // Its messages can quote patient data.
    DcmFileFormat content;
    if (const OFCondition status = content.loadFile(file.c_str()); status.bad()) {
        throw Error("the DICOM file is damaged or cut short (" + std::string(status.text()) + ")");
    }
    DcmDataset& dataset = *content.getDataset();
    const Attributes common(dataset);
    DcmElement* pixels = nullptr;
    if (dataset.findAndGetElement(DCM_PixelData, pixels).bad() || common.text(DCM_Modality) == "SEG") {
        return {};
    }
    const int frames = std::max(1, common.whole(DCM_NumberOfFrames, 1));
    requirePixels(dataset, *pixels, layoutOf(common), frames);

    std::vector<Slice> slices;
    for (int frame = 0; frame < frames; ++frame) {
        DcmItem* ownGroups = nullptr;
        dataset.findAndGetSequenceItem(DCM_PerFrameFunctionalGroupsSequence, ownGroups, frame);
        Slice& slice = slices.emplace_back(sliceOf(Attributes(dataset, ownGroups), file, frame));
        if (ownGroups == nullptr && slice.position) { // Older multi-frame files place only their first frame.
            const double offset = common.number(DCM_GridFrameOffsetVector, frame).value_or(frame * slice.thickness) -
                                  common.number(DCM_GridFrameOffsetVector).value_or(0);
            slice.position = *slice.position + slice.layout.normal() * offset;
        }
    }
    return slices;
}

} // namespace tarn::dicom
