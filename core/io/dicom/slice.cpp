#include "core/io/dicom/slice.hpp"

#include "core/io/dicom/attributes.hpp"

#include "core/io/files/text_table.hpp"

#include <fstream>

namespace tarn::dicom {
namespace {

VoxelType storedType(const Attributes& attributes) {
    const bool isSigned = attributes.whole(DCM_PixelRepresentation, 0) == 1;
    switch (const int bits = attributes.whole(DCM_BitsAllocated, 0)) {
    case 8: return isSigned ? VoxelType::Int8 : VoxelType::UInt8;
    case 16: return isSigned ? VoxelType::Int16 : VoxelType::UInt16;
    case 32: return isSigned ? VoxelType::Int32 : VoxelType::UInt32;
    default: throw Error("its pixels have " + std::to_string(bits) + " bits, and only 8, 16 and 32 can be read");
    }
}

Layout imageLayoutOf(const Attributes& attributes) {
    Layout layout = layoutOf(attributes);
    layout.type = storedType(attributes);
    return layout;
}

Slice sliceOf(const Attributes& a, const std::filesystem::path& file, std::size_t frame) {
    const double slope = a.number(DCM_RescaleSlope).value_or(a.number(DCM_DoseGridScaling).value_or(1));
    return {.file = file,
            .frame = frame,
            .instanceUid = a.text(DCM_SOPInstanceUID),
            .layout = imageLayoutOf(a),
            .position = a.vector(DCM_ImagePositionPatient),
            .thickness = a.positive(DCM_SpacingBetweenSlices, 0, a.positive(DCM_SliceThickness, 0, 1)),
            .rescale = {slope != 0 ? slope : 1, a.number(DCM_RescaleIntercept).value_or(0)},
            .time = {a.whole(DCM_TemporalPositionIndex, a.whole(DCM_TemporalPositionIdentifier, 0)),
                     a.whole(DCM_AcquisitionNumber, 0), a.whole(DCM_InstanceNumber, 0)},
            .repetitionSeconds = a.positive(DCM_RepetitionTime, 0, 1000) / 1000,
            .seriesNumber = a.whole(DCM_SeriesNumber, 0),
            .description = singleLine(decodeText(a.text(DCM_SeriesDescription))),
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
    const auto content = loadDicom(file);
    DcmDataset& dataset = *content->getDataset();
    const Attributes common(dataset);
    DcmElement* pixels = nullptr;
    if (dataset.findAndGetElement(DCM_PixelData, pixels).bad() || common.text(DCM_Modality) == "SEG") {
        return {};
    }
    const int frames = std::max(1, common.whole(DCM_NumberOfFrames, 1));
    requirePixels(dataset, *pixels, imageLayoutOf(common), frames);

    const auto groups = itemsOf(dataset, DCM_PerFrameFunctionalGroupsSequence);
    std::vector<Slice> slices;
    for (int frame = 0; frame < frames; ++frame) {
        DcmItem* const ownGroups = frame < std::ssize(groups) ? groups[frame] : nullptr;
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
