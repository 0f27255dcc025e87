#include "core/io/dicom/attributes.hpp"
#include "core/io/dicom/dicom.hpp"
#include "core/volume/label_conversion.hpp"

#include <dcmtk/dcmdata/dcostrmb.h>
#include <dcmtk/dcmdata/dcuid.h>
#include <dcmtk/dcmdata/dcvrda.h>
#include <dcmtk/dcmdata/dcvrtm.h>
#include <dcmtk/dcmiod/cielabutil.h>
#include <dcmtk/ofstd/ofuuid.h>

#include <set>

// The modules of the Segmentation IOD (DICOM PS3.3, A.51), built with DCMTK's data set classes.
// Its dcmseg module is slower, and copies the faults of a source series into the output.
namespace tarn::dicom {
namespace {

void checkDcmtk(const OFCondition& status) {
    if (status.bad()) {
        throw Error(std::string("DCMTK failed: ") + status.text());
    }
}

void put(DcmItem& item, std::initializer_list<std::pair<DcmTagKey, std::string>> values) {
    for (const auto& [tag, value] : values) {
        checkDcmtk(item.putAndInsertString(tag, value.c_str()));
    }
}

DcmItem& appendItem(DcmItem& parent, const DcmTagKey& sequence,
                    std::initializer_list<std::pair<DcmTagKey, std::string>> values = {}) {
    DcmItem* item = nullptr;
    checkDcmtk(parent.findOrCreateSequenceItem(sequence, item, -2));
    put(*item, values);
    return *item;
}

void putCode(DcmItem& parent, const DcmTagKey& sequence, const std::string& value, const std::string& scheme,
             const std::string& meaning) {
    appendItem(parent, sequence,
               {{DCM_CodeValue, value}, {DCM_CodingSchemeDesignator, scheme}, {DCM_CodeMeaning, meaning}});
}

std::string newUid() {
    OFString uid;
    OFUUID().toString(uid, OFUUID::ER_RepresentationOID);
    return {uid.data(), uid.size()};
}

/// A decimal string has at most 16 characters.
std::string decimals(std::initializer_list<double> values) {
    std::string text;
    for (const double value : values) {
        std::array<char, 32> digits{};
        OFStandard::ftoa(digits.data(), digits.size(), value + 0.0, 0, 0, 9);
        text.append(text.empty() ? "" : "\\").append(digits.data());
    }
    return text;
}

/// A long string: at most 64 bytes here, with no backslash.
std::string longString(const std::string& name) {
    std::string text = singleLine(name);
    std::replace(text.begin(), text.end(), '\\', '/');
    std::size_t length = std::min<std::size_t>(text.size(), 64);
    while (length < text.size() && (static_cast<unsigned char>(text[length]) & 0xc0U) == 0x80U) {
        --length;
    }
    return length > 0 ? text.substr(0, length) : "Segment";
}

void putPatientAndStudy(DcmItem& out, DcmDataset& source) {
    source.convertToUTF8(); // If that fails, the text is copied as it is.
    for (const DcmTagKey& tag :
         {DCM_PatientName, DCM_PatientID, DCM_PatientBirthDate, DCM_PatientSex, DCM_StudyInstanceUID, DCM_StudyDate,
          DCM_StudyTime, DCM_ReferringPhysicianName, DCM_StudyID, DCM_AccessionNumber, DCM_FrameOfReferenceUID,
          DCM_PositionReferenceIndicator}) {
        checkDcmtk(source.tagExists(tag) ? source.findAndInsertCopyOfElement(tag, &out) : out.insertEmptyElement(tag));
    }
    if (!out.tagExistsWithValue(DCM_StudyInstanceUID) || !out.tagExistsWithValue(DCM_FrameOfReferenceUID)) {
        throw Error("the source series has no study or no frame of reference for a segmentation to refer to");
    }
    put(out, {{DCM_LossyImageCompression, Attributes(source).text(DCM_LossyImageCompression) == "01" ? "01" : "00"}});
}

void putDescription(DcmItem& out, const Extent& extent) {
    OFString date;
    OFString time;
    DcmDate::getCurrentDate(date);
    DcmTime::getCurrentTime(time);
    put(out, {{DCM_SpecificCharacterSet, "ISO_IR 192"},
              {DCM_SOPClassUID, UID_SegmentationStorage},
              {DCM_SOPInstanceUID, newUid()},
              {DCM_Modality, "SEG"},
              {DCM_SeriesInstanceUID, newUid()},
              {DCM_SeriesNumber, "300"},
              {DCM_SeriesDescription, "Segmentation"},
              {DCM_InstanceNumber, "1"},
              {DCM_ContentDate, date.data()},
              {DCM_ContentTime, time.data()},
              {DCM_Manufacturer, "Tarn"},
              {DCM_ManufacturerModelName, "Tarn"},
              {DCM_DeviceSerialNumber, "0"},
              {DCM_SoftwareVersions, TARN_VERSION},
              {DCM_ImageType, "DERIVED\\PRIMARY"},
              {DCM_ContentLabel, "SEGMENTATION"},
              {DCM_ContentDescription, ""},
              {DCM_ContentCreatorName, ""},
              {DCM_SegmentationType, "BINARY"},
              {DCM_SegmentsOverlap, "NO"},
              {DCM_SamplesPerPixel, "1"},
              {DCM_PhotometricInterpretation, "MONOCHROME2"},
              {DCM_PixelRepresentation, "0"},
              {DCM_BitsAllocated, "1"},
              {DCM_BitsStored, "1"},
              {DCM_HighBit, "0"},
              {DCM_Columns, std::to_string(extent[0])},
              {DCM_Rows, std::to_string(extent[1])}});

    const std::string organisation = newUid();
    appendItem(out, DCM_DimensionOrganizationSequence, {{DCM_DimensionOrganizationUID, organisation}});
    for (const auto& [index, group] : {std::pair{DCM_ReferencedSegmentNumber, DCM_SegmentIdentificationSequence},
                                       {DCM_ImagePositionPatient, DCM_PlanePositionSequence}}) {
        DcmItem& dimension =
            appendItem(out, DCM_DimensionIndexSequence, {{DCM_DimensionOrganizationUID, organisation}});
        checkDcmtk(dimension.putAndInsertTagKey(DCM_DimensionIndexPointer, index));
        checkDcmtk(dimension.putAndInsertTagKey(DCM_FunctionalGroupPointer, group));
    }
}

void putGrid(DcmItem& out, const Grid& grid) {
    DcmItem& shared = appendItem(out, DCM_SharedFunctionalGroupsSequence);
    const auto& [row, column, normal] = grid.axes;
    appendItem(shared, DCM_PlaneOrientationSequence,
               {{DCM_ImageOrientationPatient, decimals({row[0], row[1], row[2], column[0], column[1], column[2]})}});
    appendItem(shared, DCM_PixelMeasuresSequence,
               {{DCM_PixelSpacing, decimals({grid.spacing[1], grid.spacing[0]})},
                {DCM_SliceThickness, decimals({grid.spacing[2]})},
                {DCM_SpacingBetweenSlices, decimals({grid.spacing[2]})}});
}

void putSegment(DcmItem& out, std::size_t number, const LabelStyle& style) {
    Vec3 lab;
    IODCIELabUtil::rgb2DicomLab(lab[0], lab[1], lab[2], style.colour.red / 255.0, style.colour.green / 255.0,
                                style.colour.blue / 255.0);
    DcmItem& segment = appendItem(
        out, DCM_SegmentSequence,
        {{DCM_SegmentNumber, std::to_string(number)},
         {DCM_SegmentLabel, longString(style.name)},
         {DCM_SegmentAlgorithmType, "SEMIAUTOMATIC"},
         {DCM_SegmentAlgorithmName, "Tarn"},
         {DCM_RecommendedDisplayCIELabValue, decimals({std::round(lab[0]), std::round(lab[1]), std::round(lab[2])})}});
    // A name does not say what kind of thing it names, so the codes are the most general ones.
    putCode(segment, DCM_SegmentedPropertyCategoryCodeSequence, "85756007", "SCT", "Tissue");
    putCode(segment, DCM_SegmentedPropertyTypeCodeSequence, "85756007", "SCT", "Tissue");
}

/// The images that a segmentation was drawn on.
struct SourceImages {
    std::vector<Slice> slices;
    std::string sopClass;
    bool multiFrame = false;
};

DcmItem& putFrame(DcmItem& out, std::size_t number, int slice, const Grid& grid, const SourceImages& source) {
    const Vec3 position = grid.toPatient(centreOf({0, 0, slice}));
    const auto distance = [&](const Slice& s) { return length(s.position.value_or(Vec3()) - position); };
    const Slice& nearest = *std::ranges::min_element(source.slices, {}, [&](const Slice& s) {
        return std::abs(dot(s.position.value_or(Vec3()) - position, grid.axes[2]));
    });
    const bool preserved = distance(nearest) < 0.1 * grid.spacing[2] && nearest.layout.rows == grid.extent[1] &&
                           nearest.layout.columns == grid.extent[0];

    DcmItem& frame = appendItem(out, DCM_PerFrameFunctionalGroupsSequence);
    DcmItem& derivation = appendItem(frame, DCM_DerivationImageSequence);
    putCode(derivation, DCM_DerivationCodeSequence, "113076", "DCM", "Segmentation");
    DcmItem& image = appendItem(derivation, DCM_SourceImageSequence,
                                {{DCM_ReferencedSOPClassUID, source.sopClass},
                                 {DCM_ReferencedSOPInstanceUID, nearest.instanceUid},
                                 {DCM_SpatialLocationsPreserved, preserved ? "YES" : "NO"}});
    if (source.multiFrame) {
        put(image, {{DCM_ReferencedFrameNumber, std::to_string(nearest.frame + 1)}});
    }
    putCode(image, DCM_PurposeOfReferenceCodeSequence, "121322", "DCM", "Source image for image processing operation");
    appendItem(frame, DCM_PlanePositionSequence,
               {{DCM_ImagePositionPatient, decimals({position[0], position[1], position[2]})}});
    appendItem(frame, DCM_SegmentIdentificationSequence, {{DCM_ReferencedSegmentNumber, std::to_string(number)}});
    return frame;
}

void writeDicom(DcmFileFormat& content, OutputFile& file) {
    std::vector<std::byte> buffer(std::size_t{1} << 20U);
    DcmOutputBufferStream stream(buffer.data(), std::ssize(buffer));
    content.transferInit();
    OFCondition status = EC_StreamNotifyClient;
    while (status == EC_StreamNotifyClient) {
        status = content.write(stream, EXS_LittleEndianExplicit, EET_ExplicitLength, nullptr, EGL_withoutGL);
        void* filled = nullptr;
        offile_off_t length = 0;
        stream.flushBuffer(filled, length);
        file.write(std::span(static_cast<const std::byte*>(filled), length));
    }
    content.transferEnd();
    checkDcmtk(status);
}

} // namespace

void writeSegmentation(OutputFile& file, const Volume& labels, const Provenance& source, Progress& progress) {
    if (!source.dicomSeries) {
        throw Error(
            "a DICOM segmentation refers to a DICOM series: open one, or name it with `tarn-cli convert --like`");
    }
    const LabelMap map = toLabelMap(labels);
    const Grid& grid = labels.grid();
    const std::size_t plane = grid.extent.stride(2);
    std::map<std::pair<Label, int>, std::size_t> frameOf;
    std::set<int> usedSlices;
    map.forEachRowRun(0, grid.extent.voxelCount(), [&](const Index3& first, int, Label label) {
        frameOf[{label, first[2]}];
        usedSlices.insert(first[2]);
    });
    if (frameOf.empty() || frameOf.size() * plane / 8 > 4'000'000'000 || map.voxelCounts().size() > 65'535) {
        throw Error("a DICOM segmentation holds from 1 to 65,535 segments, in at most 4 GB");
    }

    SourceImages images;
    for (const auto& atPosition : source.dicomSeries->positions) {
        images.slices.push_back(atPosition.at(source.frame));
    }
    const auto first = concerning(images.slices.front().file, [&] { return loadDicom(images.slices.front().file); });
    images.sopClass = Attributes(*first->getDataset()).text(DCM_SOPClassUID);
    images.multiFrame = Attributes(*first->getDataset()).whole(DCM_NumberOfFrames, 1) > 1;

    DcmFileFormat content;
    DcmDataset& out = *content.getDataset();
    putPatientAndStudy(out, *first->getDataset());
    putDescription(out, grid.extent);
    putGrid(out, grid);
    DcmItem& series = appendItem(out, DCM_ReferencedSeriesSequence,
                                 {{DCM_SeriesInstanceUID, images.slices.front().layout.seriesUid}});
    for (std::set<std::string> listed; const Slice& slice : images.slices) {
        if (listed.insert(slice.instanceUid).second) {
            appendItem(
                series, DCM_ReferencedInstanceSequence,
                {{DCM_ReferencedSOPClassUID, images.sopClass}, {DCM_ReferencedSOPInstanceUID, slice.instanceUid}});
        }
    }
    std::size_t frames = 0;
    std::size_t segments = 0;
    for (Label previous = 0; auto& [key, frame] : frameOf) {
        progress.report(frame = frames++, frameOf.size());
        if (std::exchange(previous, key.first) != key.first) {
            putSegment(out, ++segments, styleOf(source.styles, key.first));
        }
        const auto place = std::distance(usedSlices.begin(), usedSlices.find(key.second)) + 1;
        appendItem(putFrame(out, segments, key.second, grid, images), DCM_FrameContentSequence,
                   {{DCM_DimensionIndexValues, std::to_string(segments) + '\\' + std::to_string(place)}});
    }

    Buffer<Uint8> bits((frames * plane + 15) / 16 * 2);
    map.forEachRowRun(0, grid.extent.voxelCount(), [&](const Index3& start, int length, Label label) {
        const std::size_t begin = frameOf[{label, start[2]}] * plane + grid.extent.offset({start[0], start[1], 0});
        for (std::size_t bit = begin; bit < begin + length; ++bit) {
            bits[bit / 8] |= static_cast<Uint8>(1U << (bit % 8));
        }
    });
    put(out, {{DCM_NumberOfFrames, std::to_string(frames)}});
    checkDcmtk(out.putAndInsertUint8Array(DCM_PixelData, bits.data(), bits.size()));
    writeDicom(content, file);
}

} // namespace tarn::dicom
